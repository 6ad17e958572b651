"""Learning from a user's answers: what they settle outright, and what they make likelier."""
