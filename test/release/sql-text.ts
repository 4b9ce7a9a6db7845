// Renders a release's corpus, and reads and writes the file that holds its text.
import type { Rendered } from 'tusq'
import { exactJson } from './exact-json.js'
import { readRecord, recordPath } from './releases.js'

type Build = () => { render(): Rendered } | string

export const TEXT_FILE = 'recorded/corpus.sql'

const HEADING = '-- # '

function textOf(built: ReturnType<Build>): string {
  if (typeof built === 'string') return built
  const { sql, params } = built.render()
  return params.length > 0 ? `${sql}\n-- ${exactJson(params)}` : sql
}

/** For each entry, named `group: name`, a function that gives its text and parameters. */
export async function loadCorpus(version: string): Promise<Map<string, () => string>> {
  const { corpus } = await import(recordPath(version, 'corpus/index.ts'))
  const entries = new Map<string, () => string>()
  for (const [group, builds] of Object.entries<Record<string, Build>>(corpus)) {
    for (const [name, build] of Object.entries(builds)) {
      entries.set(`${group}: ${name}`, () => textOf(build()))
    }
  }
  return entries
}

export function printCorpus(entries: Map<string, () => string>): string {
  return [...entries].map(([name, render]) => `${HEADING}${name}\n${render()}\n\n`).join('')
}

export function recordedTexts(version: string): Map<string, string> {
  const [, ...sections] = readRecord(version, TEXT_FILE).split(HEADING)
  return new Map(
    sections.map(section => {
      const [name = '', ...lines] = section.split('\n')
      return [name, lines.slice(0, -2).join('\n')]
    }),
  )
}
