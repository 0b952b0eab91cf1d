"""Plans out: spreadsheets and maps."""
