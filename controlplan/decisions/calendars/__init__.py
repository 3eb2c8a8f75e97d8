"""Plans that keep each control's campaign rules. `scheduling.best_calendar` is the way in."""
