"""The stored form of results: records, and the folder that holds them."""
