pub fn tune(name: &str, default: f32) -> f32 {
    std::env::var(format!("T_{name}")).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}
