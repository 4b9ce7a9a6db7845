import { isVersion } from '../version.js'

/** What a file's name says. A repeatable file has no version. */
export interface MigrationName {
  readonly version: string | null
  readonly description: string
  /** As the history has it. A `B` file is a baseline: it stands for all versions up to its own. */
  readonly type: 'SQL' | 'SQL_BASELINE'
}

const namePattern = /^([VBR])(.*?)(?:__(.*))?\.[sS][qQ][lL]$/s

export function parseName(fileName: string): MigrationName | undefined {
  const [, prefix, version = '', words] = namePattern.exec(fileName) ?? []
  const description = words?.replaceAll('_', ' ') ?? ''
  if (prefix === 'R')
    return version === '' ? { version: null, description, type: 'SQL' } : undefined
  if (!isVersion(version)) return undefined
  const type = prefix === 'B' ? 'SQL_BASELINE' : 'SQL'
  return { version: version.replaceAll('_', '.'), description, type }
}
