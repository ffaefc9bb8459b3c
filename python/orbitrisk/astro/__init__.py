"""Time scales, frames, the Earth, its atmosphere and the Sun's activity."""
