"""WordNet, HowNet, SUMO, CMUdict, GeoNames and word lists."""
