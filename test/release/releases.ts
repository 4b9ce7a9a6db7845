// Finds the records of the releases, each in a folder that is named for its version.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import path from 'node:path'

const ROOT = path.resolve('test/release')

export const SEALS = path.join(ROOT, 'seals')

export const versions = readdirSync(ROOT)
  .filter(name => /^\d+\.\d+\.\d+/.test(name))
  .sort()

export function recordPath(version: string, ...names: string[]): string {
  return path.join(ROOT, version, ...names)
}

export function readRecord(version: string, name: string): string {
  return readFileSync(recordPath(version, name), 'utf8')
}

/** The files below a folder of the records, by their paths from it. */
export function filesIn(version: string, folder = '.'): string[] {
  return readdirSync(recordPath(version, folder), { recursive: true, encoding: 'utf8' })
    .filter(name => statSync(recordPath(version, folder, name)).isFile())
    .map(name => name.replaceAll(path.sep, '/'))
    .sort()
}

export function sealPath(version: string): string {
  return path.join(SEALS, `${version}.sha256`)
}

/** The checksum of each of a release's files as it is now, in the format of `sha256sum`. */
export function checksums(version: string): string {
  const lines = filesIn(version).map(name => {
    const hash = createHash('sha256').update(readFileSync(recordPath(version, name)))
    return `${hash.digest('hex')}  ${name}\n`
  })
  return lines.join('')
}
