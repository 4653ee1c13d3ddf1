"""The mathematics: pure functions on numpy, with no files, wording or plots."""
