#include "compare/chart.hpp"

#include <algorithm>
#include <sstream>

#include "compare/numbers.hpp"

namespace terrace::compare {
namespace {

constexpr double kWidth = 480;
constexpr double kHeight = 330;
constexpr double kLeft = 66;
constexpr double kRight = kWidth - 62;
constexpr double kTop = 14;
constexpr double kBottom = kHeight - 44;
constexpr double kLabelHeight = 13;
constexpr double kLetterWidth = 7;
constexpr double kRadius = 4.5;
constexpr double kLargestPlainTick = 1000;

/// Maps values to pixels, with a margin around the extremes.
class Axis {
 public:
  Axis(const std::vector<double>& values, double from, double to) : from_(from), to_(to) {
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    const double margin = std::max(0.2, 0.06 * std::log10(*most / *least));
    low_ = std::log10(*least) - margin;
    high_ = std::log10(*most) + margin;
  }

  [[nodiscard]] double place(double value) const {
    return from_ + (to_ - from_) * (std::log10(value) - low_) / (high_ - low_);
  }

  /// Powers of ten, and on a short axis their doubles and halves too.
  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> values;
    for (auto power = static_cast<int>(std::floor(low_)); power < high_; ++power) {
      for (const double factor : {1, 2, 5}) {
        const double exponent = power + std::log10(factor);
        if (exponent >= low_ && exponent <= high_ && (factor == 1 || high_ - low_ < 2))
          values.push_back(factor * std::pow(10, power));
      }
    }
    return values;
  }

 private:
  double from_;
  double to_;
  double low_ = 0;
  double high_ = 0;
};

struct Box {
  double left;
  double right;
  double middle;
};

/// The nearest height to `box.middle` at which it covers none of `taken`.
double free_height(Box box, const std::vector<Box>& taken) {
  for (int attempt = 0;; ++attempt) {
    const int steps = attempt % 2 == 0 ? attempt / 2 : -(attempt + 1) / 2;
    const double height = box.middle + steps * kLabelHeight / 2;
    const auto overlaps = [&](const Box& other) {
      return box.left < other.right && other.left < box.right &&
             std::abs(height - other.middle) < kLabelHeight;
    };
    if (height >= kTop && std::none_of(taken.begin(), taken.end(), overlaps)) return height;
  }
}

class Svg {
 public:
  void line(const char* kind, double x1, double y1, double x2, double y2) {
    body_ << "<line class=\"" << kind << "\" x1=\"" << x1 << "\" y1=\"" << y1 << "\" x2=\"" << x2
          << "\" y2=\"" << y2 << "\"/>";
  }
  void text(const char* kind, double x, double y, const std::string& words, int turn = 0) {
    body_ << "<text class=\"" << kind << "\" transform=\"translate(" << x << ' ' << y << ") rotate(" << turn
          << ")\">" << words << "</text>";
  }
  void dot(const char* kind, double x, double y) {
    body_ << "<circle class=\"" << kind << "\" cx=\"" << x << "\" cy=\"" << y << "\" r=\"" << kRadius
          << "\"/>";
  }
  [[nodiscard]] std::string finish() const {
    return R"(<svg role="img" aria-label="Flops against ordering time" viewBox="0 0 )" + fixed(kWidth, 0) +
           " " + fixed(kHeight, 0) + "\">" + body_.str() + "</svg>";
  }

 private:
  std::ostringstream body_;
};

void draw_axes(Svg& svg, const Axis& across, const Axis& up, const ChartWords& words) {
  for (const double tick : across.ticks()) {
    svg.line("grid", across.place(tick), kTop, across.place(tick), kBottom);
    svg.text("tick middle", across.place(tick), kBottom + kLabelHeight, significant(tick));
  }
  for (const double tick : up.ticks()) {
    svg.line("grid", kLeft, up.place(tick), kRight, up.place(tick));
    svg.text("tick end", kLeft - kRadius, up.place(tick),
             tick < kLargestPlainTick ? significant(tick) : scientific(tick, 1));
  }
  svg.line("axis", kLeft, kTop, kLeft, kBottom);
  svg.line("axis", kLeft, kBottom, kRight, kBottom);
  svg.text("middle", (kLeft + kRight) / 2, kHeight - kLabelHeight, words.time);
  svg.text("middle", kLabelHeight, (kTop + kBottom) / 2, words.flops, -90);
}

}  // namespace

std::string chart_of(const std::vector<ChartPoint>& points, const ChartWords& words) {
  std::vector<double> times(points.size());
  std::vector<double> flops(points.size());
  std::transform(points.begin(), points.end(), times.begin(),
                 [](const ChartPoint& point) { return point.time; });
  std::transform(points.begin(), points.end(), flops.begin(),
                 [](const ChartPoint& point) { return point.flops; });
  const Axis across(times, kLeft, kRight);
  const Axis up(flops, kBottom, kTop);
  Svg svg;
  draw_axes(svg, across, up, words);
  std::vector<Box> taken;
  taken.reserve(2 * points.size());
  for (const ChartPoint& point : points)
    taken.push_back(
        {across.place(point.time) - kRadius, across.place(point.time) + kRadius, up.place(point.flops)});
  for (std::size_t index = 0; index < points.size(); ++index) {
    const ChartPoint& point = points[index];
    const Box dot = taken[index];
    Box label{dot.right + kRadius,
              dot.right + kRadius + kLetterWidth * static_cast<double>(point.name.size()), dot.middle};
    label.middle = free_height(label, taken);
    taken.push_back(label);
    svg.line("axis", dot.right - kRadius, dot.middle, label.left - 1, label.middle);
    svg.dot(point.is_ours ? "ours" : "peer", dot.right - kRadius, dot.middle);
    svg.text("label", label.left, label.middle, point.name);
  }
  return svg.finish();
}

std::string chart_of(const Comparison& comparison) {
  // What takes no time has no place on a logarithmic axis, so it stands left of everything else.
  double no_time = 1;
  for (const Result& result : comparison.results) {
    if (result.ordering_seconds > 0) no_time = std::min(no_time, result.ordering_seconds / 3);
  }
  std::vector<ChartPoint> points;
  for (const Result& result : comparison.results) {
    const double seconds = std::max(no_time, result.ordering_seconds);
    points.push_back({result.contender->name + (seconds == no_time ? " (0 s)" : ""), seconds,
                      std::max(1.0, result.factor.flops), result.contender->is_ours});
  }
  return chart_of(points, {"ordering time (seconds)", "flops of the factorisation"});
}

}  // namespace terrace::compare
