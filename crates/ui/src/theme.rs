//! Colours, type and spacing.

use std::sync::{Arc, LazyLock};

use egui::epaint::text::{FallbackRequest, FontProvider};
use egui::{Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Shadow, Stroke, Theme};
use egui_system_font_provider::SystemFontProvider;
use fundament_display::palette::{self, Rgb};
use fundament_display::typeface;

const fn color([red, green, blue]: Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// The window, between the panels.
pub const BACKGROUND: Color32 = color(palette::BACKGROUND);
/// A panel.
pub const PANEL: Color32 = color(palette::PANEL);
/// A recess in a panel: a track, a field or a plot.
pub const WELL: Color32 = color(palette::WELL);
/// Whatever is under the pointer, and menus.
pub const HOVER: Color32 = color(palette::HOVER);
/// Whatever is selected.
pub const RAISED: Color32 = color(palette::RAISED);
/// Outlines and dividers.
pub const LINE: Color32 = color(palette::LINE);

/// Values, and the output.
pub const TEXT: Color32 = color(palette::TEXT);
/// Labels.
pub const TEXT_SOFT: Color32 = color(palette::TEXT_SOFT);
/// A control that does nothing at present.
pub const TEXT_IDLE: Color32 = color(palette::TEXT_IDLE);

/// The input, and controls that act on it.
pub const GREY: Color32 = color(palette::GREY);
/// Harmonics.
pub const AMBER: Color32 = color(palette::AMBER);
/// Drums, and their harmonics.
pub const PINK: Color32 = color(palette::PINK);
/// The sub.
pub const BLUE: Color32 = color(palette::BLUE);
/// The side-chain.
pub const VIOLET: Color32 = color(palette::VIOLET);
/// The small speaker, and what is gained on it.
pub const GREEN: Color32 = color(palette::GREEN);
/// Overloads and errors.
pub const RED: Color32 = color(palette::RED);

/// The space between panels.
pub const GAP: f32 = 8.0;
/// The space between a panel's edge and its contents.
pub const PADDING: f32 = 12.0;
/// The height of a button.
pub const BUTTON_HEIGHT: f32 = 26.0;
/// The height of the bar that holds the presets.
pub(crate) const TOP_BAR_HEIGHT: f32 = 46.0;
/// The rounding of a panel's corners.
pub const PANEL_RADIUS: f32 = 8.0;
/// The rounding of a button's corners.
pub const RADIUS: f32 = 5.0;

/// The type size of scales and captions.
pub const SMALL: f32 = 11.0;
/// The type size of labels and buttons.
pub const BODY: f32 = 12.5;
/// The type size of the main controls.
pub const LARGE: f32 = 14.0;

const STRONG_FAMILY: &str = "strong";

/// The regular face.
pub fn font(size: f32) -> FontId {
    FontId::proportional(size)
}

/// The semibold face.
pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG_FAMILY.into()))
}

/// Whether [`install`] has taken effect, which it does at the start of the next frame.
pub(crate) fn is_installed(ctx: &Context) -> bool {
    ctx.fonts(|fonts| fonts.definitions().families.contains_key(&strong(BODY).family))
}

pub(crate) fn install(ctx: &Context) {
    let mut fonts = FontDefinitions::empty();
    let faces: [(&str, &'static [u8], FontFamily); 2] = [
        ("Inter", typeface::REGULAR, FontFamily::Proportional),
        ("Inter SemiBold", typeface::SEMIBOLD, strong(BODY).family),
    ];
    for (name, bytes, family) in faces {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family, vec![name.to_owned()]);
    }
    ctx.set_fonts(fonts);
    // Listing the system's fonts is slow, so it waits for a preset name in a script that Inter lacks.
    let system = LazyLock::new(SystemFontProvider::new);
    ctx.add_font_provider(Arc::new(move |request: &FallbackRequest<'_>| system.font_for(request)));

    ctx.set_theme(Theme::Dark);
    ctx.options_mut(|options| {
        // Keys belong to the host.
        options.zoom_with_keyboard = false;
        options.quit_shortcuts.clear();
    });
    ctx.all_styles_mut(|style| {
        style.text_styles.values_mut().for_each(|text_style| *text_style = font(BODY));
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = egui::Vec2::ZERO;
        style.spacing.menu_margin = 5.into();
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(TEXT);
        visuals.window_fill = HOVER;
        visuals.window_stroke = Stroke::new(1.0, RAISED);
        visuals.extreme_bg_color = WELL;
        visuals.menu_corner_radius = CornerRadius::from(PANEL_RADIUS);
        visuals.popup_shadow = Shadow { offset: [0, 6], blur: 20, spread: 0, color: Color32::from_black_alpha(140) };
        visuals.selection.bg_fill = BLUE.gamma_multiply(0.45);
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
        visuals.text_cursor.stroke = Stroke::new(1.5, TEXT);
        visuals.text_cursor.blink = false;
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The contrast ratio of WCAG 2.
    fn contrast(light: Color32, dark: Color32) -> f32 {
        let luminance = |color: Color32| {
            let linear = egui::Rgba::from(color);
            0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b()
        };
        (luminance(light) + 0.05) / (luminance(dark) + 0.05)
    }

    #[test]
    fn text_meets_wcag_aa_on_every_surface() {
        for surface in [BACKGROUND, PANEL, WELL, HOVER] {
            for ink in [TEXT, TEXT_SOFT, GREY, AMBER, BLUE, VIOLET, GREEN, RED] {
                assert!(contrast(ink, surface) >= 4.5, "{ink:?} on {surface:?}");
            }
            assert!(contrast(TEXT_IDLE, surface) >= 3.0, "idle text on {surface:?}");
        }
        assert!(contrast(TEXT, RAISED) >= 4.5);
    }
}
