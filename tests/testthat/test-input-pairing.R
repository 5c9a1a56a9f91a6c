set.seed(1)
x <- block_data(60)$x
fit <- covclust(x)
y <- unname(predict(fit, x)[, 1]) + rnorm(60, sd = 0.1)
right <- associate_traits(fit, x, y)$correlation[1]

test_that("however both sides are arranged, the pairing is right or refused", {
  set.seed(2)
  pick <- function(options) options[[sample.int(length(options), 1)]]
  spellings <- list(
    1:60, sample(60), 1001:1060, 1e5 * (1:60), paste0("S-", 1:60),
    factor(paste0("s", 1:60))
  )
  arrange <- function(frame, ids, rows) {
    place <- pick(list("first", "last", "names"))
    if (place == "names") {
      rownames(frame) <- as_ids(ids)
    } else {
      frame <- if (place == "first") cbind(
        id = ids, frame
      ) else cbind(frame, id = ids)
    }
    frame <- frame[rows, , drop = FALSE]
    if (place != "names" && runif(1) < 0.5) rownames(frame) <- NULL
    frame
  }
  answered <- 0
  for (round in 1:150) {
    ids <- pick(spellings)
    rows <- replicate(2, pick(list(1:60, sample(60), sample(60, 50))), FALSE)
    other <- pick(list(ids, ids, as_ids(ids), make.names(as_ids(ids))))
    found <- tryCatch(
      quietly(associate_traits(
        fit, arrange(data.frame(x), ids, rows[[1]]),
        arrange(data.frame(y), other, rows[[2]])
      )),
      covclust_error = function(error) NULL
    )
    if (is.null(found)) next
    answered <- answered + 1
    both <- intersect(rows[[1]], rows[[2]])
    expect_equal(
      found$correlation[found$trait == "y"][1],
      cor(predict(fit, x)[both, 1], y[both])
    )
  }
  expect_gt(answered, 60)
})

test_that("row numbers left by sorting are not taken for IDs", {
  sheet <- data.frame(y = rev(y))[60:1, , drop = FALSE]
  data <- data.frame(x)[sample(60), ]
  expect_refused(associate_traits(fit, data, sheet), "names", "row numbers")
  expect_refused(covclust(data, adjust = sheet), "names", "row numbers")
  expect_refused(
    associate_traits(fit, data, y, covariates = sheet), "names", "row numbers"
  )
  same <- cbind(data.frame(x), y)[sample(60), ]
  expect_equal(
    associate_traits(fit, same[1:18], same["y"])$correlation[1], right
  )
})

test_that("IDs that match nothing are refused", {
  sheet <- data.frame(id = paste0("S-", 1:60), y)
  expect_refused(associate_traits(fit, x, sheet), "names", "have no names")
  rownames(x) <- make.names(sheet$id)
  expect_refused(associate_traits(fit, x, sheet), "names", "S-1.*S.1")
})

test_that("a column of IDs pairs covariates too, and is no variable", {
  batch <- rep(c("a", "b"), 30)
  sheet <- data.frame(batch, id = 101:160)[sample(60), ]
  expect_equal(
    coef(quietly(covclust(data.frame(x, id = 101:160), adjust = sheet))),
    coef(covclust(x, adjust = batch))
  )
})

test_that("a level made by addNA() is a category", {
  trait <- addNA(factor(rep(c("a", "b", NA), 20)))
  expect_equal(
    associate_traits(fit, x, trait),
    associate_traits(fit, x, factor(rep(1:3, 20), 1:3, c("a", "b", "NA"))),
    ignore_attr = "levels"
  )
})

test_that("numbers under any name pair the samples, unless respelt", {
  sheet <- data.frame(y, mouse = 301:360)[sample(60), ]
  rownames(sheet) <- NULL
  found <- quietly(associate_traits(fit, data.frame(x, mouse = 301:360), sheet))
  expect_equal(found$correlation[1], right)
  rownames(x) <- paste0("X", 301:360)
  expect_refused(associate_traits(fit, x, sheet), "names", "X301")
})
