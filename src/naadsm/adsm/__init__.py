"""Output under ADSM's names and in its layouts, for its front end and for scripts written against it."""
