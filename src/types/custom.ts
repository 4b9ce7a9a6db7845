// `pg.custom` may name a base type, a domain or a composite, and only the server knows which.
import type { AnyType } from './sql-type.js'

/** Types of PostgreSQL and of common extensions, which are neither domains nor composites. */
const baseTypes =
  /^(?:"[^"]*"\.)?"(?:_.*|bit|varbit|box|char|circle|line|lseg|macaddr8?|money|name|oid|path|pg_lsn|point|polygon|reg(?:class|type|config)|tid|timetz|xid8?|cube|geography|geometry|hstore|ltree|lquery|(?:half|sparse)vec|vector)"/

/** Whether the type, or its element, may be a domain or a composite. */
export function mayBeDerived({ definition, name }: AnyType): boolean {
  return definition.isCustom === true && !baseTypes.test(name)
}

/**
 * Whether this text is of a composite, or of a list that may be one of composites or of arrays. The
 * server infers no type for such a value in a comparison, so it needs a cast. Others must have none, as
 * a cast to a domain would check a value that is only compared.
 */
export function isComposite(type: AnyType, text: string | null): boolean {
  if (text === null || !mayBeDerived(type)) return false
  return (type.family === 'array' ? /^[{NUL,}]+(?:"\s*[({]|$)/ : /^\s*\(.*\)\s*$/s).test(text)
}
