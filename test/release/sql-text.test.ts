// Users keep snapshots of their SQL, so its text and its parameters are part of the API.
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { corrections } from './corrections.js'
import { versions } from './releases.js'
import { loadCorpus, recordedTexts } from './sql-text.js'

const CURE = 'Restore the text. If it failed or was wrong, add to test/release/corrections.ts'

/** The items of the upgrade page's lists of changed SQL text, each as one line. */
function announcedChanges(): string[] {
  return readFileSync('docs/upgrading.md', 'utf8')
    .split(/^#+ /m)
    .filter(section => section.startsWith('SQL text\n'))
    .flatMap(section => section.split(/^- /m).slice(1))
    .map(item => item.replace(/\s+/g, ' '))
}

describe.each(versions)('the SQL text of %s', async version => {
  const corpus = await loadCorpus(version)
  const recorded = recordedTexts(version)
  const listed = corrections[version] ?? []
  const corrected = listed.flatMap(({ entries }) => Object.entries(entries))
  const expected = new Map([...recorded, ...corrected])

  test.each([...expected])('%s', (name, text) => {
    expect(corpus.get(name)?.(), CURE).toBe(text)
  })

  test('is recorded for every entry of the corpus', () => {
    expect([...recorded.keys()]).toEqual([...corpus.keys()])
  })

  test('has only corrections that change it, each with its line in docs/upgrading.md', () => {
    for (const [name, text] of corrected) expect(text, name).not.toBe(recorded.get(name))
    for (const { line } of listed) {
      expect(line, 'Give a whole sentence').toMatch(/\w.*\.$/)
      const announced = announcedChanges().filter(item => item.startsWith(line))
      expect(announced, `The lines that start with "${line}"`).toHaveLength(1)
    }
  })
})
