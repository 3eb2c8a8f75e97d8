"""The command line: arguments in, a result out."""
