import type { Settings } from '../settings.js'
import { type FileConf, readConf } from './conf.js'
import type { Placeholders } from './placeholders.js'
import type { SourceFile } from './source.js'

/** A migration, a callback or a setup file. */
export interface SqlFile {
  /** As errors name it. */
  readonly path: string
  readonly conf: FileConf
  /** As it is written. */
  readonly text: string
  /** Its text, with the placeholders replaced. */
  sql(): string
}

export function readSqlFile(
  source: SourceFile,
  settings: Settings,
  placeholders: Placeholders,
): SqlFile {
  const { path } = source
  const conf = readConf(source, placeholders)
  const cure = `Save it as UTF-8, set ${settings.spell('encoding')}, or name its encoding in its .conf file.`
  const text = source.read({
    encoding: conf.encoding ?? settings.encoding,
    cure,
  })
  const replaces = conf.placeholderReplacement ?? settings.placeholderReplacement
  return { path, conf, text, sql: () => (replaces ? placeholders.replace(text, path) : text) }
}
