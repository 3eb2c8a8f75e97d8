"""The typed record of each command, from which its JSON is written and its schema published."""
