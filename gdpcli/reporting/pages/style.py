"""The style sheet of the pages."""

SERIES_COLOURS = 8
"""The classes `s0` to `s7` give a series its colour."""

STYLE = """
:root {
  color-scheme: light dark;
  --ink: #1d2530; --faint: #5c6877; --rule: #dde2e8; --paper: #fff; --panel: #f4f6f9;
  --good: #17753a; --bad: #b9242b; --warning: #946200;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --ink: #e3e8ee; --faint: #9aa6b4; --rule: #343d49; --paper: #14181e; --panel: #1e242d;
    --good: #56c981; --bad: #ff8185; --warning: #e5b24a;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 62rem; margin: 0 auto; padding: 2rem 1.25rem; color: var(--ink); background: var(--paper);
  font: 15px/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums; overflow-wrap: anywhere;
}
h1 { margin: 0; font-size: 1.7rem; }
h2 { margin: 2.2rem 0 .7rem; padding-bottom: 4px; border-bottom: 1px solid var(--rule); font-size: 17px; }
h3, summary { margin: 0 0 .2rem; font-size: 1rem; font-weight: 600; }
summary { cursor: pointer; }
p { margin: .3rem 0; }
pre { margin: .3rem 0; padding: .6rem; overflow-x: auto; background: var(--panel); font-size: .85rem; }
footer { margin-top: 2.5rem; }
.faint, footer { color: var(--faint); }
.good { color: var(--good); } .bad { color: var(--bad); } .warning { color: var(--warning); }
.s0 { color: #2b74d4; } .s1 { color: #dd7a10; } .s2 { color: #1a9a78; } .s3 { color: #c4478f; }
.s4 { color: #7d5fd3; } .s5 { color: #8f8a14; } .s6 { color: #1799b8; } .s7 { color: #a0664b; }

.figures { display: flex; flex-wrap: wrap; gap: .6rem; margin: 1.2rem 0 .6rem; }
.figures div { flex: 1 1 auto; padding: .6rem .9rem; border-radius: 6px; background: var(--panel); }
.figures dt { color: var(--faint); font-size: .8rem; }
.figures dd { margin: 0; font-size: 1.25rem; font-weight: 600; }

.blocks { display: flex; flex-wrap: wrap; gap: 1.2rem 2.5rem; align-items: flex-start; }
.blocks > * { max-width: 100%; }
.scroll { max-width: 100%; max-height: 36rem; overflow: auto; }
.scroll.whole { max-height: none; }
table { border-collapse: collapse; overflow-wrap: normal; }
th, td { padding: .2rem .6rem; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
th { position: sticky; top: 0; background: var(--paper); color: var(--faint); font-weight: 600; }
.digest { font-size: .8rem; overflow-wrap: anywhere; }
.number { text-align: right; white-space: nowrap; }
.bar { width: 16rem; height: .75rem; margin-top: .35rem; background: var(--panel); }
.bar div { height: 100%; min-width: 1px; background: currentColor; }

.tree, .tree ul { margin: 0; padding: 0; list-style: none; }
.tree li { padding: .15rem 0; break-inside: avoid; }
.tree ul { margin-left: .5rem; padding-left: .9rem; border-left: 2px solid var(--rule); }
.term { display: inline-block; margin-left: .4rem; padding: 0 .45rem; color: var(--faint); }
strong.term { border: 1px solid; border-radius: 4px; color: var(--good); }
.word { padding: 0 .4em; border-radius: 4px; background: color-mix(in srgb, currentColor 25%, transparent); }
.word span { color: var(--ink); }

svg { width: 100%; height: auto; }
svg text { fill: var(--faint); font-size: 13px; }
svg line { stroke: var(--rule); }
svg polyline { fill: none; stroke: currentColor; stroke-width: 2; }
svg polyline.guide { stroke: var(--faint); stroke-width: 1; stroke-dasharray: 3 4; }
svg polygon { fill: currentColor; fill-opacity: .8; }
svg rect.solid { fill-opacity: .85; stroke: none; }
svg circle { fill: currentColor; }
svg rect { fill: currentColor; fill-opacity: .3; stroke: currentColor; }
svg text.label { fill: var(--ink); pointer-events: none; }
.legend { display: flex; flex-wrap: wrap; gap: .1rem 1.4rem; }
@media print { .scroll { max-height: none; } }
"""
