"""What joins the apps into one site: navigation, the admin, health, metrics and the schema."""
