"""Converters to and from other libraries, each imported when first used."""
