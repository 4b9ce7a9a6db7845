// The tables that every entrant works on.

export const ROWS = 100_000
export const PGLITE_ROWS = 10_000
export const POOL_SIZE = 4

export const setupSql = (rows = ROWS): string => `
  create table u (
    id int primary key, username text not null, email text not null, age int not null,
    is_active bool not null, created timestamptz not null
  );
  create table c (id int primary key, user_id int not null, spending int not null);
  create table fresh (like u);
  insert into u
    select n, 'user' || n, 'user' || n || '@example.com', 18 + n % 60, n % 3 > 0,
      timestamptz '2024-01-01 00:00Z' + n * interval '61.001 seconds'
    from generate_series(1, ${rows}) n;
  insert into c select n, (n + 9) / 10, n % 1000 from generate_series(1, ${rows}) n;
  create index on c (user_id);
  analyze`

export interface User {
  id: number
  username: string
  email: string
  age: number
  isActive: boolean
  created: Date
}

export function newUsers(count: number): User[] {
  return Array.from({ length: count }, (_, id) => ({
    id,
    username: `user${id}`,
    email: `user${id}@example.com`,
    age: 18 + (id % 60),
    isActive: id % 3 > 0,
    created: new Date(Date.UTC(2024, 0, 1) + id * 61_001),
  }))
}

/** What a library does for the workloads that run on every driver. Results are awaited. */
export interface Reader {
  readonly name: string
  byKey(id: number): unknown
  byKeyCached?(id: number): unknown
  /** The users up to this id, in order. */
  read(count: number): unknown
  close(): unknown
}

/** What a library does for each workload. It leaves out what it cannot do. */
export interface Entrant extends Reader {
  build?(age: number): { sql: string; params: readonly unknown[] }
  buildJoin?(age: number): { sql: string; params: readonly unknown[] }
  /** The users up to this id, each with their rows of `c`. */
  nested(count: number): unknown
  insert(users: User[]): unknown
  copy?(users: User[]): unknown
  /** Reads a user's age, and stores it as the spending of the row of `c` with the same id. */
  transaction(id: number): unknown
}
