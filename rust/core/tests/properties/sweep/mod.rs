mod bounds_and_estimate;
mod exact;
mod staged;
