# How build-data.R makes the questionnaires, of several scales and of one.

# The key is what is left of the items' names without a `pattern`.
by_names <- function(x, pattern) inventory(x, sub(pattern, "", colnames(x)))

digits <- function(text) strsplit(text, "")[[1]]

# The published figures are of another 3,000 of these people.
first_3000 <- function(data) {
  data$x <- utils::head(data$x, 3000)
  data
}

# Answers other than the `valid` ones count as skipped.
only <- function(x, valid) {
  x <- as.matrix(x)
  replace(x, !x %in% valid, NA)
}

starting <- function(x, prefixes) {
  x[unlist(lapply(paste0("^", prefixes, "[0-9]"), grep, names(x)))]
}

moods <- function() fetch("BGGM", "depression_anxiety_t1")
shiny_items <- function(name) fetch("ShinyItemAnalysis", name)
pisa_items <- function(places) {
  data.matrix(fetch("likert", "pisaitems")[places], rownames.force = FALSE)
}

# Energetic and tense arousal, on each person's first occasion.
arousal <- function() {
  energy <- c(
    "active", "drowsy", "energetic", "full.of.pep", "lively", "sleepy", "tired",
    "vigorous", "wakeful", "wide.awake"
  )
  tension <- c(
    "at.rest", "calm", "clutched.up", "fearful", "intense", "jittery", "placid",
    "quiet", "still", "tense"
  )
  x <- fetch("psychTools", "msqR")
  x <- x[x$time == 1, names(x) %in% c(energy, tension)]
  first_3000(inventory(x, ifelse(names(x) %in% energy, "EA", "TA")))
}

# A scale for each block of questions, but three for the reading strategies.
pisa_reading <- function() {
  x <- pisa_items(2:70)
  blocks <- substr(colnames(x), 1, 4)
  key <- replace(blocks, blocks == "ST27", digits("1213121323232"))
  first_3000(inventory(x, key, blocks))
}

state_and_trait_anxiety <- function() {
  x <- merge(
    fetch("psychTools", "sai"), fetch("psychTools", "tai"),
    by = c("study", "time", "id")
  )
  inventory(x[!is.na(x$id), -(1:3)], rep(c("state", "trait"), each = 20))
}

item_recipes <- list(
  "items/adjectives100" = function() {
    keys <- fetch("psychTools", "big5.adjectives.keys")
    x <- fetch("psychTools", "big5.100.adjectives")[sub("-", "", unlist(keys))]
    inventory(x, rep(names(keys), lengths(keys)))
  },
  "items/asti" = function() {
    key <- digits("1232132314532552554441522")
    inventory(fetch("MPsychoR", "ASTI")[1:25], key)
  },
  "items/bfi2" = function() inventory(shiny_items("BFI2")[1:60], 1:15, 1:5),
  "items/dass42" = function() {
    by_names(fetch("networktree", "dass")[1:42], ".*_")
  },
  "items/gcbs" = function() {
    inventory(fetch("psychotools", "ConspiracistBeliefs2016")$resp, 1:5)
  },
  "items/icar16" = function() by_names(fetch("psychTools", "ability"), "\\..*"),
  "items/neo_pi_r" = function() inventory(fetch("qgraph", "big5"), 1:30, 1:5),
  "items/pcl5" = function() by_names(fetch("BGGM", "ptsd"), "[0-9]"),
  "items/phq_gad" = function() by_names(moods(), "[0-9]"),
  "items/tas20" = function() {
    inventory(fetch("BGGM", "tas")[1:20], digits("12123113132211332333"))
  },
  "items/upps" = function() {
    x <- fetch("EFAtools", "UPPS_raw")
    by_names(replace(x, x == 0, NA), "_.*")
  },
  "items/acl" = function() {
    x <- fetch("mokken", "acl")
    colnames(x) <- make.unique(sub("*", "", colnames(x), fixed = TRUE))
    inventory(x, rep(1:22, replace(rep(10, 22), c(12, 22), 9)))
  },
  "items/adhd" = function() {
    inventory(fetch("bgms", "ADHD")[-1], rep(1:2, each = 9))
  },
  "items/army" = function() {
    by_names(fetch("multilevel", "lq2002")[3:21], "[0-9]+")
  },
  "items/arousal" = arousal,
  "items/bdi_bai_insomnia" = function() {
    x <- starting(fetch("EGAnet", "depression"), c("BDI", "BAI", "Insomnia"))
    by_names(only(x, 0:3), "[0-9]+")
  },
  "items/corporate_reputation" = function() {
    scales <- c("csor", "attr", "perf", "qual", "like", "comp", "cusl")
    x <- starting(fetch("seminr", "corp_rep_data"), paste0(scales, "_"))
    by_names(only(x, 1:7), "_.*")
  },
  "items/gratitude" = function() {
    x <- only(fetch("psychotools", "YouthGratitude")[-(1:3)], 1:9)
    inventory(x, sub("_.*", "", colnames(x)), rep(1:3, c(6, 3, 16)))
  },
  "items/holzinger24" = function() {
    inventory(fetch("MBESS", "HS")[9:32], rep(1:5, c(4, 5, 4, 6, 5)))
  },
  "items/icar_battery" = function() {
    by_names(fetch("EGAnet", "intelligenceBattery")[8:66], "\\.?[0-9]+$")
  },
  "items/meaning_of_work" = function() {
    by_names(fetch("stuart", "sia")[2:35], "[0-9]+")
  },
  "items/organisation" = function() {
    by_names(fetch("cSEM", "BergamiBagozzi2000")[-1], "[0-9]")
  },
  "items/pisa2009_reading" = pisa_reading,
  "items/planned_behaviour" = function() {
    by_names(fetch("modsem", "TPB_UK"), "[0-9]")
  },
  "items/pupils" = function() {
    by_names(fetch("CDM", "data.Students")[-(1:2)], "[0-9]")
  },
  "items/pvq40" = function() {
    by_names(only(fetch("smacof", "PVQ40"), 1:6), "[0-9]")
  },
  "items/resilience" = function() {
    key <- digits("123114354424354325465563254636212")
    inventory(fetch("BGGM", "rsa")[1:33], key)
  },
  "items/school_wellbeing" = function() {
    inventory(fetch("mokken", "SWMDK")[-1], rep(1:2, 7:6))
  },
  "items/self_regulation" = function() {
    x <- fetch("MPsychoR", "Lakes")
    x <- x[x$raterID == "7", ]
    items <- paste(x$subtest, x$item, sep = "_")
    by_names(tapply(x$score, list(x$personID, items), sum), "_.*")
  },
  "items/srs22" = function() {
    key <- digits("11234321431423421432")
    inventory(fetch("BifactorIndicesCalculator", "SRS_data"), key)
  },
  "items/stai" = state_and_trait_anxiety,
  "items/tipi" = function() {
    by_names(only(fetch("networktree", "tipi")[1:10], 1:7), "_r")
  },
  "scales/gad7" = function() inventory(moods()[10:16], 1),
  "scales/grips" = function() inventory(fetch("EFAtools", "GRiPS_raw"), 1),
  "scales/height" = function() {
    first_3000(inventory(shiny_items("HeightInventory")[1:26], 1))
  },
  "scales/phq9" = function() inventory(moods()[1:9], 1),
  "scales/promis_anxiety" = function() {
    inventory(shiny_items("Anxiety")[paste0("R", 1:29)], 1)
  },
  "scales/wmt2" = function() inventory(fetch("EGAnet", "wmt2")[7:24], 1),
  "scales/army_leadership" = function() {
    first_3000(inventory(fetch("multilevel", "bhr2000")[2:12], 1))
  },
  "scales/boredom" = function() inventory(fetch("bgms", "Boredom")[-1], 1),
  "scales/homeostasis" = function() inventory(shiny_items("HCI")[1:20], 1),
  "scales/masq_anxiety" = function() {
    inventory(starting(fetch("PROsetta", "response_asq"), "MASQ"), 1)
  },
  "scales/physical_function" = function() {
    inventory(fetch("PerFit", "PhysFuncData"), 1)
  },
  "scales/pisa_enjoyment" = function() {
    first_3000(inventory(pisa_items(2:12), 1))
  }
)

# These files code a skipped item as 0 or less.
survey <- function(items, key) {
  function(answers) {
    x <- as.matrix(answers[items])
    inventory(replace(x, x <= 0, NA), key)
  }
}

survey_recipes <- list(
  "items/ecr" = survey(paste0("Q", 1:36), 1:2),
  "items/fti" = survey(paste0("Q", 1:56, "A"), rep(1:4, each = 14)),
  "items/hsq" = survey(paste0("Q", 1:32), 1:4),
  "items/ipip50" = survey(
    paste0(rep(c("E", "N", "A", "C", "O"), each = 10), 1:10),
    rep(1:5, each = 10)
  ),
  "items/msscq" = survey(paste0("Q", 1:100), 1:20)
)
