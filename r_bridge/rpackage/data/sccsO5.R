sccsO5 <- survsig:::data_set("sccsO5")
