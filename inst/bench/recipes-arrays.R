# How build-data.R makes the arrays. Observations are along the last mode.

centred <- function(x) sweep(x, 1:2, rowMeans(x, na.rm = TRUE, dims = 2))
changes <- function(x) centred(x[, , -1] - x[, , -dim(x)[3]])

# An array with the `groups` of its rows, which are looked up by their `ids`.
by_rows <- function(x, groups, ids, columns = NULL) {
  rows <- stats::setNames(as.character(groups), ids)[rownames(x)]
  list(x = x, truth = list(rows, columns))
}

# The quarterly changes of the countries that have all five indicators.
economies <- function() {
  continents <- c(
    AU = "Oceania", AT = "Europe", BE = "Europe", CA = "Americas",
    CL = "Americas", FI = "Europe", FR = "Europe", DE = "Europe", IN = "Asia",
    IT = "Europe", JP = "Asia", KR = "Asia", MY = "Asia", NL = "Europe",
    NO = "Europe", NZ = "Oceania", PH = "Asia", ZA = "Africa", SG = "Asia",
    ES = "Europe", SE = "Europe", CH = "Europe", TH = "Asia", GB = "Europe"
  )
  series <- lapply(fetch("BGVAR", "pesaranData")[names(continents)], \(x) {
    diff(unclass(x)[, c("y", "Dp", "r", "ep", "eq")])
  })
  list(x = aperm(simplify2array(series)), truth = list(continents, NULL))
}

# The classes of drug that each scheme dispensed in nine months of ten,
# less the means of the calendar months.
prescriptions <- function() {
  pbs <- list2DF(unclass(fetch("tsibbledata", "PBS")))
  months <- format(.Date(c(unclass(pbs$Month))), "%Y-%m")
  keys <- list(pbs$ATC2, paste(pbs$Concession, pbs$Type), months)
  x <- tapply(pbs$Scripts, keys, sum, default = 0)
  dispensed <- apply(rowMeans(x > 0, dims = 2), 1, min)
  x <- changes(log1p(x[dispensed > 0.9, , ]))
  for (season in split(seq_len(dim(x)[3]), seq_len(dim(x)[3]) %% 12)) {
    x[, , season] <- centred(x[, , season])
  }
  payments <- stats::setNames(sub("\\w+ ", "", colnames(x)), colnames(x))
  by_rows(x, pbs$ATC1, pbs$ATC2, payments)
}

array_recipes <- list(
  "arrays/gvar" = economies,
  "arrays/tourism" = function() {
    trips <- list2DF(unclass(fetch("tsibble", "tourism")))
    keys <- list(trips$Region, trips$Purpose, c(unclass(trips$Quarter)))
    x <- tapply(log1p(trips$Trips), keys, sum)
    trends <- qr(cbind(1, seq_len(dim(x)[3])))
    x[] <- t(qr.resid(trends, t(matrix(x, ncol = dim(x)[3]))))
    by_rows(x, trips$State, trips$Region)
  },
  "arrays/prescriptions" = prescriptions,
  "arrays/rated_children" = function() {
    ratings <- fetch("MPsychoR", "Lakes")
    keys <- list(ratings$item, paste0("r", ratings$raterID), ratings$personID)
    x <- centred(tapply(ratings$score, keys, sum))
    by_rows(replace(x, is.na(x), 0), ratings$subtest, ratings$item)
  },
  "arrays/us_alcohol" = function() {
    sales <- fetch("multiway", "USalcohol")
    keys <- sales[c("state", "type", "year")]
    x <- tapply(log(sales$ethanol / sales$pop14), keys, sum)
    by_rows(changes(x), sales$region, sales$state)
  },
  "arrays/us_production" = function() {
    panel <- fetch("plm", "Produc")
    indicators <- panel[c("hwy", "water", "util", "pc", "gsp", "emp", "unemp")]
    x <- lapply(log(indicators), tapply, panel[c("state", "year")], sum)
    x <- aperm(simplify2array(x), c(1, 3, 2))
    by_rows(changes(x), panel$region, panel$state)
  }
)
