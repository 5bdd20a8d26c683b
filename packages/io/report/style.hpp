// The page's look, and the script that plays animations. Without it they show one time each.
#pragma once

namespace ampotis::detail::html {

inline constexpr const char* style_sheet = R"css(
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 1128px; padding: 36px 32px; color: #1d2833; background: #fff;
  font: 15px/1.45 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 30px; line-height: 1.2 }
h2 { margin: 40px 0 18px; padding-bottom: 6px; border-bottom: 2px solid #14466e; font-size: 20px;
  color: #14466e; break-after: avoid }
h3 { margin: 0 0 6px; font-size: 15px; break-after: avoid }
header p, figcaption, footer, dt, .note { color: #5a6672 }
header p { margin: 4px 0 12px }
nav a { margin-right: 18px; color: #1468a8; text-decoration: none; white-space: nowrap }
dl { display: flex; flex-wrap: wrap; gap: 10px; margin: 20px 0 }
dl div { flex: 1 1 auto; padding: 10px 14px; border-radius: 6px; background: #f1f5f8 }
dt { font-size: 12px }
dd { margin: 0; font-size: 17px; font-weight: 600 }
.converged dl div:first-child { background: #e2f3e8; color: #16613a }
.failed dl div:first-child, .failure { background: #fbe6e4; color: #8f1d18 }
.failure, .warnings { margin: 12px 0; padding: 12px 16px; border-radius: 6px }
.warnings { background: #fdf3d9 }
.failure p, .warnings ul { margin: 0 }
.warnings ul { padding-left: 18px }
.figures { display: grid; grid-template-columns: 1fr 1fr; gap: 28px 24px; align-items: start }
figure { margin: 0; min-width: 0; break-inside: avoid }
figure.wide { grid-column: 1 / -1 }
figure.table { overflow-x: auto; break-inside: auto }
figcaption, .note, footer { margin-top: 6px; font-size: 13px }
footer { margin-top: 40px; padding-top: 10px; border-top: 1px solid #d5dce2 }
svg { display: block; width: 100%; font-size: 12px; fill: #2c3844 }
image, use { image-rendering: pixelated }
.middle { text-anchor: middle }
.end { text-anchor: end }
.axis { fill: none; stroke: #66727e }
.grid { fill: none; stroke: #e6eaee }
.curve { fill: none; stroke-width: 1.8; stroke-linejoin: round }
.guide { stroke-width: 1.2; stroke-dasharray: 5 4 }
.isoline, .arrows { fill: none; stroke-linecap: round; stroke-linejoin: round }
.isoline { stroke: #fff; stroke-width: 1.1; filter: drop-shadow(0 0 .6px #000) }
.arrows { stroke: #101820; stroke-width: .9; filter: drop-shadow(0 0 .7px #fff) }
.halo { font-size: 11px; fill: #101820; stroke: #fff; stroke-width: 3; stroke-linejoin: round;
  paint-order: stroke }
.probe { fill: #d9641e; stroke: #fff }
.gain { fill: #1468a8 }
.loss { fill: #d9641e }
.legend { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 14px; margin: 0;
  padding: 0 0 0 24px; list-style: none; font-size: 12px }
.legend li::before { content: ""; display: inline-block; width: 14px; margin-right: 5px;
  border-top: 3px solid var(--key); vertical-align: middle }
.view:not(.shown), .controls { display: none }
.live .controls { display: flex; gap: 10px; align-items: center; max-width: 420px; margin: 4px auto }
.controls input { flex: 1; min-width: 0; accent-color: #1468a8 }
.controls button { width: 64px; padding: 3px; border: 1px solid #b5c0ca; border-radius: 4px;
  background: #f1f5f8; font: inherit; cursor: pointer }
.controls, .strip { font-size: 12px }
.controls output { min-width: 96px }
.strip { display: grid; grid-template-columns: repeat(6, 1fr); gap: 6px; margin-top: 8px;
  text-align: center }
.strip svg { max-height: 160px }
.strip.flat { grid-template-columns: repeat(3, 1fr) }
.wide .strip.flat { grid-template-columns: repeat(6, 1fr) }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 3px 8px; border-bottom: 1px solid #e6eaee; text-align: left; vertical-align: top }
th, .right, #settings td:nth-child(n+3) { overflow-wrap: normal }
td { min-width: 4em }
thead th { border-bottom-color: #66727e; vertical-align: bottom }
.table:not(.wide) td:first-child { width: 52% }
.right { text-align: right }
.group th { background: #f1f5f8 }
#settings td:first-child { width: 22% }
#settings td:nth-child(2) { width: 26%; font-weight: 600 }
#settings td:nth-child(n+3) { min-width: 5em; color: #5a6672 }
@media screen and (max-width: 800px) {
  body { padding: 16px }
  .figures { grid-template-columns: 1fr }
}
@media print {
  body { padding: 0; font-size: 12px; print-color-adjust: exact; -webkit-print-color-adjust: exact }
  h3 { font-size: 12px }
  table, figcaption, .note, footer { font-size: 10px }
  .legend, .strip { font-size: 8px }
  dd { font-size: 12px }
  nav, .controls input, .controls button { display: none }
  .isoline, .arrows { filter: none }
  .live .controls { justify-content: center }
}
)css";

inline constexpr const char* player_script = R"js(
for (const player of document.querySelectorAll('.player')) {
  const views = player.querySelectorAll('.view');
  const [button, slider, label] = player.querySelector('.controls').children;
  let timer = null;
  const show = (index) => {
    views.forEach((view, k) => view.classList.toggle('shown', k === index));
    slider.value = index;
    label.textContent = views[index].dataset.label;
  };
  const play = (on) => {
    clearInterval(timer);
    const next = () => show((slider.valueAsNumber + 1) % views.length);
    timer = on ? setInterval(next, Math.min(400, 4000 / views.length)) : null;
    button.textContent = on ? 'Pause' : 'Play';
  };
  slider.oninput = () => { play(false); show(slider.valueAsNumber); };
  button.onclick = () => play(timer === null);
  player.classList.add('live');
}
)js";

}  // namespace ampotis::detail::html
