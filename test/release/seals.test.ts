import { readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { corrections } from './corrections.js'
import { checksums, SEALS, sealPath, versions } from './releases.js'

test.each(versions)('the records of %s are as they were sealed', version => {
  const cure = "A release's records never change. Restore them, and see CONTRIBUTING.md"
  expect(checksums(version), cure).toBe(readFileSync(sealPath(version), 'utf8'))
})

test('no release has lost its records', () => {
  expect(
    readdirSync(SEALS)
      .map(file => path.parse(file).name)
      .sort(),
  ).toEqual(versions)
  expect(Object.keys(corrections).sort()).toEqual(versions)
})
