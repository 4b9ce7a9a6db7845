type IsIdentical<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** Compiles only if the value has exactly this type: an intersection or `any` will not do. */
export declare function same<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: IsIdentical<Actual, Expected> extends true ? [] : [expected: Expected]
) => void
