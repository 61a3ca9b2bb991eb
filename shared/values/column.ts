/** Values by index. A column stays unboxed for as long as it holds only numbers. */
export type Column = Float64Array | unknown[];
