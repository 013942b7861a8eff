"""The style sheet of explorers and predictions."""

from ..colors import INK, ON_RAMP

STYLE = """<style>
.ew-frame { border: 1px solid var(--jp-border-color2); border-radius: 6px; padding: 8px 8px 4px;
  box-sizing: border-box; max-width: 940px; background: var(--jp-layout-color0); }
.ew-frame .widget-html-content { line-height: 1.4; min-width: 0; }
.ew-title { font-size: 1.2em; font-weight: 600; }
.ew-frame .ew-controls { display: grid; gap: 2px 16px; align-items: end;
  grid-template-columns: repeat(auto-fit, minmax(205px, 1fr)); }
.ew-frame .ew-controls > * { width: auto; height: auto; min-width: 0; max-width: 400px;
  flex-wrap: wrap; align-items: center; }
.ew-frame .ew-controls .widget-label { width: 100%; height: auto; margin: 0; line-height: 1.4;
  text-align: left; white-space: normal; }
.ew-frame .ew-controls .slider-container { flex: 1 1 100px; margin: 0 0 0 8px; }
.ew-frame .ew-controls .widget-readout { min-width: 62px; margin-left: 8px; }
.ew-frame .ew-controls select { flex: 1 1 100px; height: 28px; appearance: auto;
  background-image: none; padding-right: 4px; }
.ew-frame .ew-controls .widget-checkbox .widget-label { display: none; }
.ew-frame .ew-controls > .ew-broad { grid-column: 1 / -1; max-width: none; align-items: stretch; }
.ew-frame .ew-broad.ew-controls { margin: 0; }
.ew-frame .ew-broad .widget-dropdown { width: 130px; }
.ew-frame .ew-row { flex-wrap: wrap; align-items: center; gap: 0 4px; }
.ew-frame .ew-row > .widget-button { width: auto; min-width: 64px; flex: none; }
.ew-frame .ew-row > .widget-slider, .ew-frame .ew-row > .widget-hprogress { flex: 1 1 80px; }
.ew-explorer .ew-plots { flex-wrap: wrap; justify-content: center; gap: 10px 6px; }
.ew-explorer .ew-plots > * { flex: 1 1 40%; min-width: min(270px, 100%); }
.ew-explorer .ew-plots.ew-threes > :not(.ew-wide) { flex-basis: 30%; max-width: 380px; }
.ew-explorer .ew-plots.ew-plots > .ew-wide { flex-basis: 100%; }
.ew-controls .widget-readout[style*="display: none"] { display: block !important;
  visibility: hidden; }
.ew-explorer .bqplot { contain: strict; will-change: transform; }  /* repaint only what changed */
/* Each frame of a gliding handle or bar would hold up the new picture. */
.ew-frame :is(.noUi-origin, .noUi-connect, .progress-bar) { transition: none !important; }
.ew-failed .ew-plots { visibility: hidden; }
.ew-result, .ew-error { margin: 4px 0; padding: 5px 10px; min-height: 2.8em;
  border-left: 3px solid #1f83c4; background: rgba(140, 140, 140, 0.13); }
.ew-error { border-color: var(--jp-error-color1); }
.ew-heading { font-weight: 600; text-align: center; }
.ew-legend { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 14px;
  font-size: 12px; }
.ew-legend svg, .ew-legend i { display: inline-block; vertical-align: middle; margin: 0 4px; }
.ew-explorer a { color: var(--jp-content-link-color); text-decoration: underline; }
.ew-explorer .bqplot > svg .axis .tick text { font: 11px var(--jp-ui-font-family);
  fill: var(--jp-ui-font-color1); }
.ew-explorer .bqplot > svg .axis[text-anchor=end] .tick text { translate: -5px 0; }
.ew-explorer .bqplot > svg .axis[text-anchor=middle] .tick text { translate: 0 5px; }
.ew-explorer .bqplot > svg .axis text.axislabel { font: 12.5px var(--jp-ui-font-family);
  fill: var(--jp-ui-font-color1); }
.ew-explorer .bqplot > svg .axis .tick line { stroke: #8c8c8c; stroke-width: 1px; opacity: 0.2; }
.ew-explorer .bqplot > svg .axis path { stroke: #8c8c8c; }
.ew-explorer .bqplot > svg .plotarea_background { fill: none; }
/* bqplot's dots and dashes are too sparse to follow, and differ from the legend's. */
.ew-explorer .bqplot path[style*="dasharray: 2, 10"] { stroke-dasharray: 2, 3 !important; }
.ew-explorer .bqplot path[style*="dasharray: 10, 10"] { stroke-dasharray: 7, 4 !important; }
.ew-explorer .ew-clickable .bqplot image { cursor: crosshair; }
.ew-frame :is(.noUi-handle, button, select, summary):focus-visible { outline-offset: 1px;
  outline: 2px solid var(--jp-brand-color1) !important; }
.ew-prediction { border-left: 4px solid #e69f00; }
.ew-prediction > .ew-explorer { border: 0; padding: 8px 0 0; margin: 0; }
.ew-prediction .jp-OutputArea-prompt { display: none; }
.ew-prediction .jp-RenderedMarkdown { padding: 0 2px; }
.ew-prediction .jp-RenderedMarkdown p { margin-bottom: 0.5em; }
.ew-prediction summary { cursor: pointer; font-weight: 600; margin: 4px 3px; }
.ew-prediction .ew-options.ew-row > .widget-button { height: auto; min-height: 30px; flex: 0 1 auto;
  line-height: 1.3; padding: 5px 12px; white-space: normal; text-align: left;
  border: 1px solid var(--jp-border-color1); border-radius: 4px; }
.ew-prediction .ew-options.ew-row > :last-child { background: none; min-width: 0;
  border-style: dashed; margin-left: 12px; }
.ew-prediction .ew-options.ew-row > .ew-chosen { border: 2px solid #e69f00; font-weight: 600; }
.ew-verdict { margin: 4px 0; padding: 5px 10px; background: rgba(230, 159, 0, 0.16); }
</style>"""


def on_paper(color: str) -> str:
    """The color to use outside a browser, where there is no theme."""
    return ON_RAMP if color == INK else color
