"""Files to and from scenarios and populations. Nothing else knows what XML or ADSM's tables look like."""
