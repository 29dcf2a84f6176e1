cnO3 <- survsig:::data_set("cnO3")
