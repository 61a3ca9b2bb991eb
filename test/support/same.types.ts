type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** A call lacks an argument unless the types are the same, so `any` does not pass either. */
export declare function is<Expected>(): <Actual>(
  actual: Actual,
  ...differs: Same<Actual, Expected> extends true ? [] : [never]
) => void;
