interface Store<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The value that a Map or WeakMap holds for `key`, made on first use. */
export function cached<Key, Value>(store: Store<Key, Value>, key: Key, make: () => Value): Value {
  let value = store.get(key);
  if (value === undefined) {
    value = make();
    store.set(key, value);
  }
  return value;
}

/** A value that is made on first use. */
export function lazy<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** A function that remembers its last value, for as long as it is given the same object. */
export function rememberingLast<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  let last: { key: Key; value: Value } | undefined;
  return (key) => {
    if (last?.key !== key) last = { key, value: make(key) };
    return (last as { value: Value }).value;
  };
}

/** A copy of an immutable object, with some fields replaced. It shares the original's `lazy` values. */
export function amended<Whole extends object, Part extends object>(
  original: Whole & Partial<Record<keyof Part, unknown>>,
  changes: Part,
): Whole {
  return Object.assign(Object.create(Object.getPrototypeOf(original)), original, changes);
}
