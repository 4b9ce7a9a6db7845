// node-postgres by its shape, so that a program compiles without its types.

/** A `Pool` of node-postgres. */
export interface PgPool {
  readonly totalCount: number
  connect(): Promise<unknown>
}

/** A `Client` of node-postgres that is connected, or one that was taken from a pool. */
export interface PgClient {
  query(text: string): Promise<unknown>
  escapeLiteral(text: string): string
}
