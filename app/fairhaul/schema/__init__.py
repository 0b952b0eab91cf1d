"""The one vocabulary of the API, the command line and the library."""
