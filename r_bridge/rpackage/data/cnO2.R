cnO2 <- survsig:::data_set("cnO2")
