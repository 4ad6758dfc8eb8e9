#include "checker/report/chained/cdf.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <boost/algorithm/string/replace.hpp>

#include "traces/io/text.hpp"

namespace beegees::timed {
namespace {

constexpr double picture_width = 880;
constexpr double panel_width = 360;
constexpr double panel_top = 44;
constexpr double panel_height = 260;
constexpr double panel_bottom = panel_top + panel_height;
constexpr double legend_top = panel_bottom + 64;
constexpr double legend_row_height = 22;
constexpr std::size_t legend_columns = 3;

struct Panel {
  double left;
  std::string_view label;
  Distribution Measurements::* latency;
  double unit;  ///< How many of the distribution's units make one of the axis.
};

constexpr std::array panels{
    Panel{64, "Commit latency in views", &Measurements::latency_views, 1},
    Panel{496, "Commit latency in seconds", &Measurements::latency_time, 1e6}};

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
std::string stroke_of(std::size_t curve) {
  constexpr std::array colours{"#0072b2", "#56b4e9", "#d55e00", "#009e73", "#e69f00", "#000000"};
  constexpr std::array dashes{"none", "3 5", "12 4", "8 3 2 3", "5 7", "1 4", "14 3 2 3 2 3"};
  return fmt::format(R"(fill="none" stroke="{}" stroke-width="2" stroke-dasharray="{}")",
                     colours[curve % colours.size()], dashes[curve % dashes.size()]);
}

std::string text_at(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}</text>\n", x, y, anchor,
                     xml_escaped(text));
}

std::string grid_line(double x, double y, char direction, double length) {
  return fmt::format("<path d=\"M{:.1f} {:.1f}{}{}\" stroke=\"#ddd\"/>\n", x, y, direction, length);
}

/// 1, 2 or 5 times a power of ten, such that a few steps cover `span`.
double tick_step(double span) {
  const double rough = span / 7;
  const double power = std::pow(10, std::floor(std::log10(rough)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= rough) return factor * power;
  }
  return 10 * power;
}

std::string axes(const Panel& panel, double step, int steps) {
  std::string svg;
  for (int tick = 0; tick <= steps; ++tick) {
    const double x = panel.left + panel_width * tick / steps;
    svg += grid_line(x, panel_top, 'v', panel_height);
    svg += text_at(x, panel_bottom + 18, "middle", fmt::format("{:g}", tick * step));
  }
  for (int percent = 0; percent <= 100; percent += 25) {
    const double y = panel_bottom - panel_height * percent / 100;
    svg += grid_line(panel.left, y, 'h', panel_width);
    svg += text_at(panel.left - 8, y + 4, "end", fmt::format("{}%", percent));
  }
  return svg + text_at(panel.left + panel_width / 2, panel_bottom + 38, "middle", panel.label);
}

std::string staircase(const Panel& panel, const Distribution& latency, double axis_end) {
  std::string path = fmt::format("M{} {}", panel.left, panel_bottom);
  for (const auto& [value, share] : latency.cumulative()) {
    const double along = static_cast<double>(value) / panel.unit / axis_end;
    if (along > 1) break;
    path += fmt::format("H{:.1f}V{:.1f}", panel.left + panel_width * along,
                        panel_bottom - panel_height * share);
  }
  return path + fmt::format("H{}", panel.left + panel_width);
}

// The axis ends just past the 99th percentile: the longest tail would squeeze all the rest.
std::string draw(const Panel& panel, std::span<const Curve> curves) {
  double span = 5 / panel.unit;
  for (const Curve& curve : curves) {
    const std::uint64_t high = (curve.measured->*panel.latency).percentile(99);
    span = std::max(span, static_cast<double>(high) / panel.unit);
  }
  const double step = tick_step(span);
  const int steps = static_cast<int>(span / step) + 1;
  std::string svg = axes(panel, step, steps);
  for (std::size_t i = 0; i < curves.size(); ++i) {
    svg += fmt::format("<path d=\"{}\" {}/>\n",
                       staircase(panel, curves[i].measured->*panel.latency, step * steps),
                       stroke_of(i));
  }
  return svg;
}

double legend_y(std::size_t entry) {
  const std::size_t row = entry / legend_columns;
  return legend_top + legend_row_height * static_cast<double>(row);
}

std::string legend(std::span<const Curve> curves) {
  constexpr double column_width = 264;
  std::string svg;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const double x = panels[0].left + column_width * static_cast<double>(i % legend_columns);
    svg += fmt::format("<path d=\"M{} {}h40\" {}/>\n", x, legend_y(i), stroke_of(i));
    svg += text_at(x + 48, legend_y(i) + 4, "start",
                   fmt::format("{}, mean {:.2f} views", curves[i].name,
                               curves[i].measured->latency_views.mean()));
  }
  return svg;
}

std::string csv_field(std::string_view text) {
  if (text.find_first_of(",\"\r\n") == std::string_view::npos) return std::string(text);
  return '"' + boost::replace_all_copy(std::string(text), "\"", "\"\"") + '"';
}

}  // namespace

std::string cdf_as_csv(std::span<const Curve> curves) {
  std::string csv = "protocol,unit,latency,share\n";
  for (const auto& [name, measured] : curves) {
    for (const auto& [views, share] : measured->latency_views.cumulative()) {
      csv += fmt::format("{},views,{},{}\n", csv_field(name), views, share);
    }
    for (const auto& [microseconds, share] : measured->latency_time.cumulative()) {
      csv += fmt::format("{},ms,{},{}\n", csv_field(name), static_cast<double>(microseconds) / 1000,
                         share);
    }
  }
  return csv;
}

std::string cdf_as_svg(std::span<const Curve> curves, std::string_view title) {
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" "
      "viewBox=\"0 0 {0} {1}\" font-family=\"sans-serif\" font-size=\"13\">\n"
      "<title>{2}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
      picture_width, legend_y(curves.size() + legend_columns - 1), xml_escaped(title));
  svg += text_at(picture_width / 2, 24, "middle", title);
  for (const Panel& panel : panels) svg += draw(panel, curves);
  return svg + legend(curves) + "</svg>\n";
}

}  // namespace beegees::timed
