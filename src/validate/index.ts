// `tusq/validate`: from the body of a request to a row.
export type { JsonBody, JsonForm } from './body-types.js'
export type { Issue } from './issues.js'
export type { RowSchema, RowSchemaOptions, SchemaOf } from './row-schema.js'
export { insertSchema, updateSchema } from './row-schema.js'
