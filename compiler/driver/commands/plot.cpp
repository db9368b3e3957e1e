#include "compiler/driver/commands/plot.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "compiler/syntax/refusal.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"
#include "runtime/real/output.h"

namespace primrec::driver {
namespace {

using runtime::Context;
using runtime::Value;

constexpr double picture_width = 900;
constexpr double right_edge = picture_width - 30;
constexpr double character_width = 7.7;
constexpr std::size_t most_dots = 120;
constexpr std::string_view ink = "#1f5fa8";
constexpr std::string_view band_ink = "#c9def5";
constexpr std::string_view jump_ink = "#c8501e";

struct Panel {
  double top;
  double bottom;

  double at(double fraction) const { return bottom - fraction * (bottom - top); }
};

constexpr Panel value_panel = {70, 400};
constexpr Panel jump_panel = {450, 600};

std::string escaped(std::string_view text) {
  std::string result;
  for (const char byte : text)
    result += byte == '<' ? "&lt;" : byte == '>' ? "&gt;" : byte == '&' ? "&amp;" : std::string(1, byte);
  return result;
}

// Of the magnitude, which may be far outside the range of a double. It is minus infinity for 0.
double binary_log(const Value& exact) {
  const auto of = [](const Value& integer) {
    long exponent = 0;
    const double mantissa = mpz_get_d_2exp(&exponent, runtime::IntegerView(integer));
    return std::log2(std::abs(mantissa)) + static_cast<double>(exponent);
  };
  return of(runtime::numerator(exact)) - of(runtime::denominator(exact));
}

// The distance between ticks: 1, 2 or 5 times a power of ten.
struct Step {
  explicit Step(double decimal_log_of_span) {
    const double wanted = decimal_log_of_span - std::log10(7);
    exponent = static_cast<std::int64_t>(std::floor(wanted));
    const double leading = std::pow(10, wanted - std::floor(wanted));
    factor = leading <= 2 ? 2 : leading <= 5 ? 5 : 1;
    exponent += factor == 1 ? 1 : 0;
  }

  std::int64_t factor;
  std::int64_t exponent;
};

double whole_step(double span) {
  const Step step(std::log10(std::max(span, 1.0)));
  return std::max(1.0, static_cast<double>(step.factor) * std::pow(10, step.exponent));
}

// Exact, so that a sequence of any size or spread fills it.
class ValueAxis {
 public:
  ValueAxis(Context& context, const Value& low, const Value& high) : context_(context) {
    const Value spread = subtract(context, high, low);
    const Step step(spread.is_zero() ? 0 : binary_log(spread) * std::log10(2));
    const Value distance = multiply(context, step.factor, power(context, 10, step.exponent));
    const auto places = static_cast<std::uint64_t>(std::max<std::int64_t>(-step.exponent, 0));
    low_ = multiply(context, quotient(context, low, distance), distance);
    for (Value tick = low_;; tick = add(context, tick, distance)) {
      labels.push_back(shortened(runtime::to_places(context, tick, {.places = places}).text));
      span_ = subtract(context, tick, low_);
      if (labels.size() > 1 && compare(context, tick, high) >= 0) break;
    }
  }

  double y(const Value& value) const {
    return value_panel.at(std::exp2(binary_log(subtract(context_, value, low_)) - binary_log(span_)));
  }

  std::vector<std::string> labels;  // evenly spaced, from the bottom

 private:
  static std::string shortened(const std::string& label) {
    return label.size() <= 20 ? label : label.substr(0, 9) + "…" + label.substr(label.size() - 8);
  }

  Context& context_;
  Value low_;
  Value span_;
};

class Drawing {
 public:
  Drawing(Context& context, const Plot& plot)
      : context_(context),
        plot_(plot),
        count_(plot.elements.size()),
        has_band_(plot.type < check::Type::ngcn) {}

  std::string finish() && {
    const ValueAxis axis = value_axis();
    left_edge_ = 30 + character_width * static_cast<double>(std::max<std::size_t>(
                                            std::ranges::max(axis.labels, {}, &std::string::size).size(), 6));
    const double bottom = has_band_ ? value_panel.bottom : jump_panel.bottom;
    draw_heading(bottom + 55);
    if (has_band_) draw_band(axis);
    draw_grid(value_panel, axis.labels);
    draw_elements(axis);
    if (!has_band_) draw_jumps();
    draw_positions(bottom);
    return svg_ + "</svg>\n";
  }

 private:
  // The limit lies between the two edges at each position.
  Value edge(std::size_t index, bool upper) const {
    const Value& element = plot_.elements[index];
    if (!has_band_) return element;
    const Value tail = power(context_, 2, -static_cast<std::int64_t>(index + 1));
    if (upper) return add(context_, element, tail);
    const bool only_rises = plot_.type == check::Type::prcn || plot_.type == check::Type::rcn;
    return only_rises ? element : subtract(context_, element, tail);
  }

  ValueAxis value_axis() const {
    if (count_ == 0) return {context_, 0, 1};
    Value low = edge(0, false);
    Value high = edge(0, true);
    // Each band lies within the one before.
    for (const Value& element : plot_.elements) {
      if (compare(context_, element, low) < 0) low = element;
      if (compare(context_, element, high) > 0) high = element;
    }
    return {context_, low, high};
  }

  double x(std::size_t index) const {
    return left_edge_ +
           (static_cast<double>(index) + 0.5) / static_cast<double>(count_) * (right_edge - left_edge_);
  }

  void draw_text(double across, double down, std::string_view attributes, std::string_view markup) {
    svg_ += fmt::format("<text x='{:.1f}' y='{:.1f}' {}>{}</text>\n", across, down, attributes, markup);
  }

  void draw_heading(double height) {
    const std::string title = escaped(syntax::excerpt(plot_.title));
    svg_ = fmt::format(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' "
        "font-family='sans-serif' font-size='12' fill='#333'>\n<title>{2}</title>\n"
        "<rect width='100%' height='100%' fill='white'/>\n",
        picture_width, height, title);
    draw_text(left_edge_, 30, "font-size='17' font-weight='bold'", title);
    draw_text(left_edge_, value_panel.top - 16, "",
              has_band_ ? "The partial sums q(n), and the band that holds their limit"
                        : "The sequence q(n). It converges, but nothing says how fast");
  }

  void draw_grid(const Panel& panel, const std::vector<std::string>& labels) {
    for (std::size_t tick = 0; tick < labels.size(); ++tick) {
      const double y = panel.at(static_cast<double>(tick) / static_cast<double>(labels.size() - 1));
      svg_ += fmt::format("<path d='M{:.1f},{:.1f}H{}' stroke='black' stroke-opacity='0.15'/>\n", left_edge_,
                          y, right_edge);
      draw_text(left_edge_ - 8, y + 4, "text-anchor='end'", labels[tick]);
    }
  }

  void draw_positions(double bottom) {
    const auto step = static_cast<std::size_t>(whole_step(static_cast<double>(count_) / 2));
    for (std::size_t position = step; position <= count_; position += step) {
      svg_ += fmt::format("<path d='M{:.1f},{}v5' stroke='#333'/>\n", x(position - 1), bottom);
      draw_text(x(position - 1), bottom + 20, "text-anchor='middle'", std::to_string(position));
    }
    draw_text((left_edge_ + right_edge) / 2, bottom + 42, "text-anchor='middle' font-style='italic'", "n");
  }

  void draw_band(const ValueAxis& axis) {
    // By then it is far thinner than the line.
    const std::size_t visible = std::min<std::size_t>(count_, 32);
    std::string points;
    for (std::size_t index = 0; index < visible; ++index)
      points += fmt::format("{:.1f},{:.1f} ", x(index), axis.y(edge(index, true)));
    for (std::size_t index = visible; index-- > 0;)
      points += fmt::format("{:.1f},{:.1f} ", x(index), axis.y(edge(index, false)));
    svg_ += fmt::format("<polygon class='band' points='{0}' fill='{1}' stroke='{1}'/>\n", points, band_ink);
  }

  void draw_elements(const ValueAxis& axis) {
    std::string points;
    for (std::size_t index = 0; index < count_; ++index) {
      context_.poll();
      const double y = axis.y(plot_.elements[index]);
      points += fmt::format("{:.1f},{:.1f} ", x(index), y);
      if (count_ <= most_dots)
        svg_ += fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='2.5' fill='{}'/>\n", x(index), y, ink);
    }
    svg_ += fmt::format("<polyline points='{}' fill='none' stroke='{}' stroke-width='1.5'/>\n", points, ink);
  }

  // On a scale of powers of two, where a late jump stands out however small it is.
  void draw_jumps() {
    std::vector<std::pair<std::size_t, double>> jumps;
    for (std::size_t index = 1; index < count_; ++index) {
      const Value jump = subtract(context_, plot_.elements[index], plot_.elements[index - 1]);
      if (!jump.is_zero()) jumps.emplace_back(index, binary_log(jump));
    }
    double lowest = jumps.empty() ? 0 : jumps.front().second;
    double highest = lowest;
    for (const auto& [index, size] : jumps) {
      lowest = std::min(lowest, size);
      highest = std::max(highest, size);
    }
    const double step = whole_step(2 * (highest - lowest));
    const double bottom = (std::ceil(lowest / step) - 1) * step;
    const auto ticks = static_cast<int>(std::ceil((highest - bottom) / step));
    std::vector<std::string> labels;
    for (int tick = 0; tick <= ticks; ++tick)
      labels.push_back(fmt::format("2^{}", std::llround(bottom + tick * step)));
    draw_text(left_edge_, jump_panel.top - 12, "", "The jumps |q(n) − q(n−1)|");
    draw_grid(jump_panel, labels);
    std::string stems;
    for (const auto& [index, size] : jumps)
      stems += fmt::format("M{:.1f},{}V{:.1f}", x(index), jump_panel.bottom,
                           jump_panel.at((size - bottom) / (ticks * step)));
    svg_ += fmt::format("<path class='jumps' d='{}' stroke='{}' stroke-width='{}'/>\n", stems, jump_ink,
                        count_ <= most_dots ? 3 : 1.5);
  }

  Context& context_;
  const Plot& plot_;
  std::size_t count_;
  bool has_band_;
  double left_edge_ = 0;
  std::string svg_;
};

}  // namespace

void Plot::add(Context& context, const Value& element) {
  // A small fraction, and its share of the picture's text.
  constexpr std::uint64_t bytes_for_each = 160;
  if (elements.size() == elements.capacity()) {
    elements.reserve(2 * elements.size() + 1);
    charge = runtime::Charge(context, elements.capacity() * bytes_for_each);
  }
  elements.push_back(element);
}

std::string as_svg(Context& context, const Plot& plot) { return Drawing(context, plot).finish(); }

}  // namespace primrec::driver
