// The marks of files that were written for other migration tools, and that would run wrongly here.
import { MigrationError } from '../error.js'
import type { Script } from '../script/plan.js'

export const DOWN_FILE =
  'undoes a migration, and tusq only migrates forwards. Move it out of the migrations, ' +
  'or name it U<version>__<description>.sql, which is never run.'

export function isDownFile(file: string): boolean {
  return /(?:^|[./\\])(?:down|undo|rollback|revert)\.sql$/i.test(file)
}

/** The comments after which a tool keeps the statements that undo the file. */
const DOWN_MARKS = new Map([
  ['goose', /^--\s*\+goose\s+down\b/i],
  ['dbmate', /^--\s*migrate:down\b/i],
  ['sql-migrate', /^--\s*\+migrate\s+down\b/i],
  ['node-pg-migrate', /^--[\s-]*down migration[\s-]*$/i],
  ['tern', /^---- create above \/ drop below ----/],
  ['MyBatis', /^--\s*\/\/\s*@UNDO\b/i],
  ['Play', /^--[\s-]*!Downs\b/],
])

/** A bare "down" could be anyone's comment, so it counts only after a bare "up". */
const BARE_UP = /^--[\s-]*up[\s:-]*$/i
const BARE_DOWN = /^--[\s-]*down[\s:-]*$/i

/** Refuses a file that would undo a migration, as a whole or from some line on. */
export function refuseDownPart({ file, statements }: Script): void {
  if (isDownFile(file.path)) throw new MigrationError(`It ${DOWN_FILE}`, { file: file.path })

  let hasBareUp = false
  for (const { text, line } of statements.flatMap(statement => statement.comments)) {
    hasBareUp ||= BARE_UP.test(text)
    const [tool] = [...DOWN_MARKS].find(([, mark]) => mark.test(text)) ?? []
    if (!tool && !(hasBareUp && BARE_DOWN.test(text))) continue
    throw new MigrationError(
      `The down part of ${tool ? `a ${tool}` : 'the'} migration starts here. tusq runs a whole ` +
        'file, so this part would undo the rest. Delete this line and all that follows it.',
      { file: file.path, line },
    )
  }
}
