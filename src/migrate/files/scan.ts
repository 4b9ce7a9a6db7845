// Finds and reads the migration files.
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import path from 'node:path'
import { crc32 } from 'node:zlib'
import { MigrationError, refuseProblems } from '../error.js'
import type { Settings } from '../settings.js'
import { compareVersions, versionKey } from '../version.js'
import { type FileConf, readConf } from './conf.js'
import { decodeFile } from './decode.js'
import { type MigrationName, misnamingOf, parseName } from './names.js'
import type { Placeholders } from './placeholders.js'

export interface MigrationFile extends MigrationName {
  /** As errors name it. */
  readonly path: string
  /** As the history names it: from its location, with `/`. */
  readonly script: string
  readonly conf: FileConf
  /** The checksum to store, and then any other that counts as a match. */
  readonly checksums: readonly [number, ...number[]]
  /** Its text, with the placeholders replaced. */
  sql(): string
}

/** The sizes of the history's columns. */
const MAX_VERSION = 50
const MAX_DESCRIPTION = 200
const MAX_SCRIPT = 1000

/** A file is held in memory as one string. */
const MAX_FILE_BYTES = 256 * 1024 * 1024

/** Flyway's: a signed CRC-32 of the text without its line breaks. */
export function checksumOf(text: string): number {
  return crc32(text.replace(/[\r\n]/g, '')) | 0
}

/** What a history row and its file have in common. */
export function identityOf({ version, description }: Omit<MigrationName, 'type'>): string {
  return version === null ? `R ${description}` : `V ${versionKey(version)}`
}

/** The files below a folder. Links are followed, but no folder is read twice. */
function* walk(location: string, folder: string, seen: Set<string>): Generator<string> {
  const real = realpathSync(path.join(location, folder))
  if (seen.has(real)) return
  seen.add(real)
  for (const name of readdirSync(real).sort()) {
    if (name.startsWith('.')) continue
    const script = path.posix.join(folder, name)
    const isFolder = statSync(path.join(real, name), { throwIfNoEntry: false })?.isDirectory()
    if (isFolder) yield* walk(location, script, seen)
    else yield script
  }
}

function readBytes(file: string): Buffer {
  try {
    if (statSync(file).size <= MAX_FILE_BYTES) return readFileSync(file)
  } catch (error) {
    throw new MigrationError(`It cannot be read: ${(error as Error).message}`, { file })
  }
  throw new MigrationError('It is larger than 256 MB. Split it.', { file })
}

function readMigration(
  name: MigrationName,
  file: string,
  script: string,
  settings: Settings,
  placeholders: Placeholders,
): MigrationFile {
  if ((name.version?.length ?? 0) > MAX_VERSION) {
    throw new MigrationError(`A version has at most ${MAX_VERSION} characters.`, { file })
  }
  const conf = readConf(file, placeholders)
  const text = decodeFile(readBytes(file), conf.encoding ?? settings.encoding, file)
  const replaces = conf.placeholderReplacement ?? settings.placeholderReplacement
  const sql = (): string => (replaces ? placeholders.replace(text, file) : text)
  const { description } = name
  const runsAgainOnChange = name.version === null && conf.shouldExecute !== false
  return {
    ...name,
    description:
      description.length > MAX_DESCRIPTION
        ? `${description.slice(0, MAX_DESCRIPTION - 3).toWellFormed()}...`
        : description,
    path: file,
    script: script.length > MAX_SCRIPT ? `...${script.slice(3, MAX_SCRIPT)}` : script,
    conf,
    checksums: runsAgainOnChange ? [checksumOf(sql()), checksumOf(text)] : [checksumOf(text)],
    sql,
  }
}

/** Versioned files by version, and then repeatable ones by description. */
export function compareMigrations(
  a: Omit<MigrationName, 'type'>,
  b: Omit<MigrationName, 'type'>,
): number {
  if (a.version !== null && b.version !== null) return compareVersions(a.version, b.version)
  if (a.version !== b.version) return a.version === null ? 1 : -1
  return Number(a.description > b.description) - Number(a.description < b.description)
}

function twinsIn(files: readonly MigrationFile[]): string[] {
  const first = new Map<string, MigrationFile>()
  return files.flatMap(file => {
    const key = `${file.type} ${identityOf(file)}`
    const twin = first.get(key)
    if (!twin) first.set(key, file)
    const shared = file.version === null ? 'description' : 'version'
    return twin ? `${twin.path} and ${file.path} have the same ${shared}. Rename one.` : []
  })
}

export function scanFiles(
  settings: Settings,
  placeholders: Placeholders,
  warn: (message: string) => void,
): MigrationFile[] {
  const files: MigrationFile[] = []
  const problems: string[] = []
  const seen = new Set<string>()
  for (const location of settings.locations) {
    if (!statSync(location, { throwIfNoEntry: false })?.isDirectory()) {
      throw new MigrationError(`There is no folder ${path.resolve(location)}. Check locations.`)
    }
    for (const script of walk(location, '', seen)) {
      const file = path.join(location, script)
      const name = parseName(path.basename(file))
      if (name) files.push(readMigration(name, file, script, settings, placeholders))

      const wrong = name ? undefined : misnamingOf(path.basename(file))
      if (!wrong) continue
      const isRefused = !wrong.isKnown && (settings.validateMigrationNaming ?? wrong.isNearMiss)
      if (isRefused) problems.push(`${file} ${wrong.reason}`)
      else warn(`${file} ${wrong.reason}`)
    }
  }
  refuseProblems('The migration files have problems:', [...problems, ...twinsIn(files)])
  if (files.length === 0) warn(`There are no migrations in ${settings.locations.join(', ')}.`)
  return files.sort(compareMigrations)
}
