import { type Comparison, PEERS } from './speed.js'

const COLOURS = new Map([
  ['tusq', '#0b7285'],
  ['raw', '#495057'],
  ['Kysely', '#e8a33d'],
  ['Drizzle', '#94b447'],
  ['pqb', '#b08bbb'],
])

const WIDTH = 760
const LEFT = 290
const BAR = 13
/** The width of a ratio of 1. A longer bar is cut at `LONGEST`. */
const UNIT = 64
const LONGEST = 6

function label(x: number, y: number, text: string, attributes = ''): string {
  return `<text x="${x}" y="${y}" ${attributes}>${text}</text>`
}

/** A group of bars for each workload, as an SVG document. */
export function drawChart(comparisons: readonly Comparison[]): string {
  const shapes = [
    label(12, 24, 'Time as a multiple of the baseline. Shorter is faster.', 'font-size="14"'),
  ]
  let y = 44
  for (const { name, baseline, ratios } of comparisons) {
    shapes.push(
      label(12, y + 10, name, 'font-weight="bold"'),
      label(12, y + 24, `against ${baseline}`),
    )
    const top = y
    for (const entrant of ['tusq', 'raw', ...PEERS]) {
      const ratio = ratios.get(entrant)
      if (!ratio) continue
      const length = ratio === 'fails' ? 0 : Math.round(Math.min(ratio.median, LONGEST) * UNIT)
      const figure =
        ratio === 'fails'
          ? ratio
          : `${ratio.median.toFixed(2)}×${ratio.median > LONGEST ? ' (cut)' : ''}`
      shapes.push(
        label(LEFT - 6, y + 10, entrant, 'text-anchor="end"'),
        `<rect x="${LEFT}" y="${y}" width="${length}" height="${BAR - 2}" fill="${COLOURS.get(entrant)}"/>`,
        label(LEFT + Math.max(length, UNIT) + 6, y + 10, figure),
      )
      y += BAR
    }
    shapes.push(
      `<path d="M${LEFT + UNIT} ${top - 2}V${y}" stroke="#212529" stroke-dasharray="2 2"/>`,
    )
    y += 16
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y}" font-family="sans-serif" font-size="11">`,
    '<title>Benchmark ratios</title>',
    `<rect width="${WIDTH}" height="${y}" fill="white"/>`,
    ...shapes,
    '</svg>\n',
  ].join('\n')
}
