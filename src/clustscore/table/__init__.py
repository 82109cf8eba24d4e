"""Labels, frames and member sets into one table of counts; the rules for noise and gaps."""
