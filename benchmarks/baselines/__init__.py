"""Other ways to plan and simulate `town.yaml`. They share no code with controlplan."""
