// What the migrations' schemas hold.
import { quoteLiteral, quoteName } from '../common/quote.js'
import type { Context } from './context.js'

export interface SchemaObject {
  /** As `DROP` calls it. */
  readonly kind: string
  /** Quoted by the server. */
  readonly name: string
}

/**
 * Every object but those that are part of another or of an extension. An extension itself counts
 * only if it is the user's own.
 */
export async function objectsIn({ connection, schemas }: Context): Promise<SchemaObject[]> {
  const rows = await connection.query(`
    SELECT object.type, object.identity
    FROM pg_catalog.pg_depend d
    JOIN pg_catalog.pg_namespace n ON n.oid = d.refobjid
    CROSS JOIN pg_catalog.pg_identify_object(d.classid, d.objid, 0) AS object
    WHERE d.refclassid = 'pg_catalog.pg_namespace'::regclass AND d.deptype = 'n'
      AND n.nspname IN (${schemas.map(quoteLiteral).join(', ')})
      AND NOT EXISTS (
        SELECT FROM pg_catalog.pg_depend part
        WHERE (part.classid, part.objid, part.objsubid) = (d.classid, d.objid, 0)
          AND part.deptype IN ('e', 'i'))
      AND (object.type <> 'extension' OR d.objid IN (
        SELECT oid FROM pg_catalog.pg_extension WHERE pg_catalog.pg_get_userbyid(extowner) = current_user))
    ORDER BY d.objid DESC`)
  const kinds: Record<string, string> = {
    'statistics object': 'statistics',
    'composite type': 'type',
  }
  return rows.map(([type, name]) => ({ kind: kinds[`${type}`] ?? `${type}`, name: `${name}` }))
}

/** The quoted names of the migrations' schemas that do not exist yet. */
export async function absentSchemas({ connection, schemas }: Context): Promise<string[]> {
  const rows = await connection.query('SELECT nspname FROM pg_catalog.pg_namespace')
  const present = new Set(rows.map(([name]) => name))
  return schemas.filter(schema => !present.has(schema)).map(quoteName)
}
