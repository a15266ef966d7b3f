using UPure.Reporting;

namespace UPure.Cli;

/// <summary>The style and the script of <see cref="ScanSheet"/>.</summary>
internal static class ScanSheetAssets
{
    public static Markup Style { get; } = new("""
        :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; --alarm: #d33; --keep: #1a7f37; --quiet: #8888; }
        html { scroll-padding: 7rem 0 2rem; }
        body { max-width: 68rem; margin: 0 auto 2rem; padding: 0 1rem; overflow-wrap: anywhere; }
        header { position: sticky; top: 0; z-index: 1; background: Canvas; padding: .5rem 0; border-bottom: 1px solid var(--quiet); }
        header span { display: block; font-size: .8rem; }
        h1 { font-size: 1.6rem; border-left: .4rem solid var(--quiet); padding-left: .8rem; }
        h1.alarm { border-color: var(--alarm); }
        h2 { font-size: 1.1rem; margin-top: 2rem; }
        h3 { font-size: .95rem; }
        img { image-rendering: pixelated; object-fit: contain; display: block; }
        section { display: flex; flex-wrap: wrap; gap: 1.2rem; align-items: start; margin-bottom: 1.2rem; }
        figure { margin: 0; width: min-content; min-width: 8rem; font-size: .8rem; }
        figure div { position: relative; width: fit-content; overflow: hidden; outline: 1px solid var(--quiet); margin-bottom: .3rem; }
        figure.alarm div { outline: 3px solid var(--alarm); }
        figure:focus { outline: 3px solid Highlight; outline-offset: 6px; }
        .mark { position: absolute; outline: 2px solid #ff0; outline-offset: 2px; box-shadow: 0 0 0 2px #000; }
        .choice { white-space: nowrap; }
        button { font: inherit; }
        [aria-pressed=true] { color: #fff; background: var(--keep); }
        [aria-pressed=true][data-decision=drop] { background: var(--alarm); }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
        th, td { padding: .1rem .5rem; text-align: right; border-bottom: 1px solid var(--quiet); }
        caption { caption-side: bottom; font-size: .8rem; text-align: left; }
        dl { display: grid; grid-template-columns: max-content 1fr; gap: .2rem 1rem; font-size: .9rem; }
        dd { margin: 0; }
        """);

    public static Markup Script { get; } = new("""
        const { digest, findings, paths } = JSON.parse(document.getElementById('findings').textContent);
        const figures = [...document.querySelectorAll('figure')];
        const storageKey = `upure-scan-${digest}-${findings.map(finding => finding.images.length)}`;
        let chosen = { image: {}, finding: {} };

        // A browser may refuse storage to a local file. Then the decisions last as long as the page.
        try { chosen = JSON.parse(localStorage.getItem(storageKey)) ?? chosen; } catch { }

        // An image's own decision comes first. Keeping a finding spares no image that another trigger has too.
        function decisions() {
          const decided = new Map();
          const imagesOf = wanted => findings.flatMap((finding, at) => wanted(finding, chosen.finding[at]) ? finding.images : []);
          const suspect = new Set(imagesOf((finding, decision) => finding.trigger && decision !== 'keep'));
          imagesOf((_, decision) => decision === 'keep').forEach(image => suspect.has(image) || decided.set(image, 'keep'));
          imagesOf((_, decision) => decision === 'drop').forEach(image => decided.set(image, 'drop'));
          Object.entries(chosen.image).forEach(([image, decision]) => image in paths && decided.set(+image, decision));
          return decided;
        }

        function show() {
          const decided = decisions();
          for (const button of document.querySelectorAll('[data-decision]')) {
            const figure = button.closest('figure');
            const decision = figure ? decided.get(+figure.dataset.image) : chosen.finding[button.closest('article').dataset.finding];
            button.setAttribute('aria-pressed', decision === button.dataset.decision);
          }

          const kept = [...decided.values()].filter(decision => decision === 'keep').length;
          document.getElementById('count').textContent = `${kept} to keep, ${decided.size - kept} to drop`;
        }

        function decide(element, isWhole, decision) {
          const key = isWhole ? element.closest('article')?.dataset.finding : element.closest('figure')?.dataset.image;
          if (key === undefined) return;
          const choices = isWhole ? chosen.finding : chosen.image;
          if (decision) choices[key] = decision; else delete choices[key];
          try { localStorage.setItem(storageKey, JSON.stringify(chosen)); } catch { }
          show();
        }

        function save() {
          // A spreadsheet would run a name that starts like a formula.
          const field = path => `"${(/^\s*[=+\-@]|^[\t\r]/.test(path) ? "'" + path : path).replaceAll('"', '""')}"`;
          const rows = [...decisions()].sort((one, other) => one[0] - other[0]).map(([image, decision]) => `${field(paths[image])},${decision}\n`);
          const link = document.createElement('a');
          link.href = URL.createObjectURL(new Blob(['path,decision\n', rows.join('')], { type: 'text/csv' }));
          link.download = 'decisions.csv';
          link.click();
        }

        function move(from, key) {
          const at = figures.indexOf(from), step = key === 'ArrowRight' || key === 'ArrowDown' ? 1 : -1;
          if (at < 0 || key === 'ArrowRight' || key === 'ArrowLeft') return figures[at < 0 ? 0 : at + step]?.focus();
          const onward = (step > 0 ? figures.slice(at) : figures.slice(0, at).reverse()).filter(figure => figure.offsetTop !== from.offsetTop);
          const distance = figure => Math.abs(figure.offsetLeft - from.offsetLeft);
          onward.filter(figure => figure.offsetTop === onward[0].offsetTop).sort((one, other) => distance(one) - distance(other))[0]?.focus();
        }

        document.addEventListener('click', ({ target }) => {
          if (target.id === 'save') save();
          if (!target.dataset.decision) return;
          const figure = target.closest('figure');
          const current = figure ? chosen.image[figure.dataset.image] : chosen.finding[target.closest('article').dataset.finding];
          decide(target, !figure, current === target.dataset.decision ? null : target.dataset.decision);
        });

        document.addEventListener('keydown', event => {
          const letter = event.key.toLowerCase(), figure = event.target.closest('figure');
          const keys = { k: 'keep', d: 'drop', u: null };
          if (event.ctrlKey || event.metaKey || event.altKey) return;
          if (letter === 's') save();
          else if (Object.hasOwn(keys, letter)) decide(event.target, event.shiftKey || !figure, keys[letter]);
          else if (event.key.startsWith('Arrow') && (figure || event.key === 'ArrowRight')) move(figure, event.key);
          else return;
          event.preventDefault();
        });

        // The keys act on the figure that has the focus, so Tab need not stop at its buttons.
        figures.forEach(figure => figure.querySelectorAll('button').forEach(button => button.tabIndex = -1));
        show();
        """);
}
