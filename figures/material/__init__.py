"""What is played: sampled basses, drums and songs from Debian's packages, kept in the target folder."""
