#include "circuit/spice/directives.hpp"

#include "circuit/spice/expression.hpp"
#include "circuit/spice/numbers.hpp"
#include "files/text.hpp"

namespace terrace::spice {
namespace {

using files::lowercase;
using files::quote;

/// Analyses, outputs, starting points and bookkeeping, of ngspice, LTspice, PSpice, HSPICE, Xyce, gnucap and
/// ahkab.
constexpr std::string_view kHarmlessCards =
    " .ac .backanno .csparam .dc .dcvolt .disto .distribution .fft .four .fourier .fra .graph .hb .ic .lin "
    ".list .loadbias "
    ".mc .meas .measure .net .nodeset .noise .op .plot .print .probe .probe64 .prot .protect .pss .pz .save "
    ".savebias .sens "
    ".shooting .sp .stat .status .stb .stimulus .stmlib .symbolic .tf .title .tr .tran .transient .unprot "
    ".unprotect .watch "
    ".wave .wcase .width ";

/// Tolerances, methods, listings, and settings of devices that are refused anyway.
constexpr std::string_view kHarmlessOptions =
    " absh absi absmos abstol absv absvar acct accurate acout advconv altinit autostop badmos3 baudrate "
    "brief captab chgtol "
    "co converge convabsstep convlimit convstep cptime csdf dccap debug defad defas defl defm defnrd defnrs "
    "defpd defps defw "
    "delmax digdrvf digdrvz diginitstate digiolvl digmntymx distribution dvdt epsmin expand fast fastaccess "
    "filetype "
    "flagloads gear gmin gminfactor gminsteps gmindc gramp indverbosity ingold interp itl1 itl2 itl3 itl4 "
    "itl5 itl6 keepopinfo "
    "klu library limpts limtim list lvlcod lvltim maxclocks maxevtiter maxopalter maxord maxstep measdgt "
    "meascplxfmt measout "
    "method minbreak minclocks mindeltagmin newtol noacct nobias node noecho noinit nomarch nomod noopac "
    "noopalter noopiter "
    "nooutmsg nopage noprbmsg norefvalue noreuse notop nowarn numdgt oldlimit opts out pivrel pivtol "
    "plotabstol plotreltol "
    "plotvntol plotwinsize post post_version preorder probe ptrantau ptranmax ramptime reli relmos reltol "
    "relv relvar rmax "
    "runlvl savecurrents scale scalm seed seedinfo solver sparse speed_level sqrnoise srcstepmethod srcsteps "
    "sstol "
    "startclocks stepgmin threads topologycheck trap trtol trytocompact unwrap vntol warn width xmu ";

double number_on(const Card& card, const std::string& text, Parameters& parameters) try {
  return evaluate(text, parameters);
} catch (const std::runtime_error& error) {
  card.fail("has the value " + quote(text) + ": " + error.what());
}

void read_options(const Card& card, Parameters& parameters, Conditions& conditions) {
  const std::vector<Word>& words = card.words;
  // Xyce names a package first, and those of its solvers hold nothing else.
  if (words.size() > 1 && is_among(lowercase(words[1].text), " timeint nonlin nonlin-tran linsol output "))
    return;
  for (std::size_t next = 1; next < words.size();) {
    const std::string name = lowercase(words[next++].text);
    const bool has_sign = next < words.size() && words[next].text == "=";
    next += has_sign ? 1 : 0;
    const std::string value =
        next < words.size() && (has_sign || spice_number(words[next].text)) ? words[next++].text : "";
    if (name == "temp") {
      conditions.temperature = number_on(card, value, parameters);
      conditions.named_temperatures.insert(*conditions.temperature);
    } else if (name == "tnom") {
      conditions.nominal_temperature = number_on(card, value, parameters);
    } else if (is_among(name, " cshunt rshunt gshunt ")) {
      if (words[next - 1].has_comma)
        card.fail("has a comma in the value of " + name + "; use a decimal point");
      conditions.shunts[name] = {card.place, number_on(card, value, parameters)};
    } else if (!is_among(name, kHarmlessOptions)) {
      card.fail("has the unsupported option " + quote(name) + ", which may change the circuit");
    }
  }
}

}  // namespace

void Conditions::read(const Card& card, Parameters& parameters, std::vector<std::string>& notes) {
  if (is_among(card.keyword, " .opt .opti .option .options ")) return read_options(card, parameters, *this);
  if (card.keyword == ".temp") {
    const bool is_single = card.words.size() == 2 || (card.words.size() == 3 && card.words[1].text == "=");
    temperature =
        is_single ? std::optional(number_on(card, card.words.back().text, parameters)) : std::nullopt;
    if (temperature) named_temperatures.insert(*temperature);
  } else if (card.keyword == ".step") {
    notes.push_back(card.place + ": .step is not run; the values are those written elsewhere");
  } else if (!is_among(card.keyword, kHarmlessCards)) {
    card.fail("is not supported: it may change the circuit");
  }
}

}  // namespace terrace::spice
