"""Guesses from complementary slackness: solves the tight rows in closed form."""
