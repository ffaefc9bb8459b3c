"""How likely an encounter is to hit."""
