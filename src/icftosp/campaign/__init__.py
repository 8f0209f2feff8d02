"""Plans a campaign, runs what is missing, checks each answer and stores it."""
