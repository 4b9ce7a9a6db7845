import { isVersion } from '../version.js'

/** What a file's name says. A repeatable file has no version. */
export interface MigrationName {
  readonly version: string | null
  readonly description: string
  /** As the history has it. A `B` file is a baseline: it stands for all versions up to its own. */
  readonly type: 'SQL' | 'SQL_BASELINE'
}

const namePattern = /^([VBR])(.*?)(?:__(.*))?\.[sS][qQ][lL]$/s
const callbackPattern = /^(?:(?:before|after)[A-Z]\w*|createSchema)(?:__.*)?\.sql$/

export function parseName(fileName: string): MigrationName | undefined {
  const [, prefix, version = '', words] = namePattern.exec(fileName) ?? []
  const description = words?.replaceAll('_', ' ') ?? ''
  if (prefix === 'R')
    return version === '' ? { version: null, description, type: 'SQL' } : undefined
  if (!isVersion(version)) return undefined
  const type = prefix === 'B' ? 'SQL_BASELINE' : 'SQL'
  return { version: version.replaceAll('_', '.'), description, type }
}

/** Why a file is passed over. `isNearMiss` if it was surely meant to be a migration. */
export interface Misnaming {
  readonly reason: string
  readonly isNearMiss: boolean
  /** Flyway knows this kind of file, so its name is not wrong. */
  readonly isKnown: boolean
}

const NAME_RULE =
  'is not named as a migration. Use V<version>__<description>.sql or R__<description>.sql, ' +
  'with a capital letter and two underscores.'

/** Nothing for a file that has no claim to be a migration, such as a README. */
export function misnamingOf(fileName: string): Misnaming | undefined {
  if (callbackPattern.test(fileName) || /^U\d[\d._]*__.*\.sql$/i.test(fileName)) {
    const reason = 'is a Flyway callback or undo file, which tusq does not run.'
    return { reason, isNearMiss: false, isKnown: true }
  }
  const isSql = /\.sql\s*$/i.test(fileName)
  const hasWrongEnding = /^(?:V\d[\d._]*|R)__(?:[^.]*|.*\.(?:txt|[a-z]*sql))$/i.test(fileName)
  if (!isSql && !hasWrongEnding) return undefined
  const isNearMiss = isSql && /^\s*(?:v[\W_]*\d|[vr][\W_]|\d)/i.test(fileName)
  return { reason: NAME_RULE, isNearMiss, isKnown: false }
}
