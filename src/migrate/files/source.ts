// Where files come from: folders, or memory. The rest of the runner does not know which.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import path from 'node:path'
import { MigrationError, messageOf } from '../error.js'
import type { Settings } from '../settings.js'

export interface SourceFile {
  /** As errors name it. */
  readonly path: string
  /** As the history names it: from its location, with `/`. */
  readonly script: string
  read(): Buffer
  /** The `.conf` file beside it, if there is one. */
  readConf(): Buffer | undefined
}

export interface Source {
  /** Those that are there, whatever their names. */
  readonly files: readonly SourceFile[]
  /** The locations that are no folders. Not every command minds. */
  readonly absent: readonly string[]
}

/** A file is held in memory as one string. */
const MAX_FILE_BYTES = 256 * 1024 * 1024

function isFolder(place: string): boolean {
  return statSync(place, { throwIfNoEntry: false })?.isDirectory() === true
}

/** The files below a folder. Links are followed, but no folder is read twice. */
function* walk(location: string, folder: string, seen: Set<string>): Generator<string> {
  const real = realpathSync(path.join(location, folder))
  if (seen.has(real)) return
  seen.add(real)
  for (const name of readdirSync(real).sort()) {
    if (name.startsWith('.')) continue
    const script = path.posix.join(folder, name)
    if (isFolder(path.join(real, name))) yield* walk(location, script, seen)
    else yield script
  }
}

export function readBytes(file: string): Buffer {
  try {
    if (statSync(file).size <= MAX_FILE_BYTES) return readFileSync(file)
  } catch (error) {
    throw new MigrationError(`It cannot be read: ${messageOf(error)}`, { file })
  }
  throw new MigrationError('It is larger than 256 MB. Split it.', { file })
}

export function fileOnDisk(file: string, script: string): SourceFile {
  const conf = `${file}.conf`
  return {
    path: file,
    script,
    read: () => readBytes(file),
    readConf: () => (existsSync(conf) ? readBytes(conf) : undefined),
  }
}

export function sourceOf({ locations }: Settings): Source {
  const seen = new Set<string>()
  const files = locations.filter(isFolder).flatMap(location => {
    const scripts = [...walk(location, '', seen)]
    return scripts.map(script => fileOnDisk(path.join(location, script), script))
  })
  return { files, absent: locations.filter(location => !isFolder(location)) }
}

export function refuseAbsent({ absent: [location] }: Source, { spell }: Settings): void {
  if (location === undefined) return
  const cure = location.startsWith('classpath:')
    ? `Java's class path is not known here, so name the folder itself in ${spell('locations')}.`
    : `Check ${spell('locations')}.`
  throw new MigrationError(`There is no folder ${path.resolve(location)}. ${cure}`)
}

/** The byte-order mark says that a text is UTF-8, whatever the encoding of the other files. */
function bytesOf(text: string): Buffer {
  return Buffer.from(`\uFEFF${text.replace(/^\uFEFF/, '')}`)
}

/** Takes the texts by their scripts' names, with those of their `.conf` files. */
export function filesInMemory(texts: Readonly<Record<string, string>>): SourceFile[] {
  return Object.entries(texts).map(([script, text]) => {
    const conf = texts[`${script}.conf`]
    return {
      path: script,
      script,
      read: () => bytesOf(text),
      readConf: () => (conf === undefined ? undefined : bytesOf(conf)),
    }
  })
}
