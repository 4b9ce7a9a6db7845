import { int2, interval, timestamptz, uuid } from '../../types/pg.js'
import { defineFunction } from '../define.js'

/** `gen_random_uuid`. */
export const genRandomUuid = defineFunction('gen_random_uuid', [], uuid)
/** `uuidv7(shift?)`: one that sorts by the time when it was made. It needs PostgreSQL 18. */
export const uuidv7 = defineFunction('uuidv7', [interval.optional()], uuid)
/** `uuid_extract_timestamp`: the time in one of version 1 or 7, or else null. It needs PostgreSQL 17. */
export const uuidExtractTimestamp = defineFunction(
  'uuid_extract_timestamp',
  [uuid],
  timestamptz.nullable(),
)
/** `uuid_extract_version`: the version, or null for an unusual variant. It needs PostgreSQL 17. */
export const uuidExtractVersion = defineFunction('uuid_extract_version', [uuid], int2.nullable())
