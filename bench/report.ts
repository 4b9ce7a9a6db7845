// The results as Markdown, and their places in the manual.
import { readFileSync, writeFileSync } from 'node:fs'
import type { Ratio } from './measure.js'
import { type Comparison, PEERS } from './speed.js'

export function table(heading: readonly string[], rows: readonly (readonly string[])[]): string {
  return [heading, heading.map(() => '---'), ...rows]
    .map(row => `| ${row.join(' | ')} |`)
    .join('\n')
}

/** For the console only: our targets mean nothing to a reader of the manual. */
export function verdict({ target, ratios }: Comparison): string {
  if (target === undefined) return 'no target'
  const { median } = ratios.get('tusq') as Ratio
  return `≤ ${target}: ${Number(median.toFixed(2)) <= target ? 'met' : 'missed'}`
}

function ratioText(ratio: Ratio | 'fails' | undefined): string {
  if (ratio === undefined || ratio === 'fails') return ratio ?? ''
  const [median, low, high] = [ratio.median, ratio.low, ratio.high].map(value => value.toFixed(2))
  return low === high ? `${median}` : `${median} (${low}–${high})`
}

function duration(ms: number): string {
  return ms < 1 ? `${(ms * 1000).toPrecision(3)} µs` : `${ms.toPrecision(3)} ms`
}

export const SPEED_HEADING = ['Workload', 'Baseline', 'tusq', ...PEERS]

export function speedRow({ name, baseline, baselineMs, ratios }: Comparison): string[] {
  const figures = ['tusq', ...PEERS].map(entrant => ratioText(ratios.get(entrant)))
  return [name, `${baseline}, ${duration(baselineMs)}`, ...figures]
}

/** Prints a section, and puts it between its markers in the manual. */
export function publish(section: string, text: string, pageName = 'performance.md'): void {
  const page = new URL(`../docs/${pageName}`, import.meta.url)
  console.log(`\n${text}\n`)
  const [open, close] = [`<!-- ${section} -->`, `<!-- /${section} -->`]
  const source = readFileSync(page, 'utf8')
  const [before, after] = [source.split(open)[0], source.split(close)[1]]
  if (after === undefined) throw new Error(`docs/${pageName} has no ${close}`)
  writeFileSync(page, `${before}${open}\n${text}\n${close}${after}`)
}
