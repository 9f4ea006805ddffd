/** Reads a file, and puts its name before any error. */
export async function named<Contents>(
  file: File,
  read: (file: File) => Promise<Contents>,
): Promise<Contents> {
  try {
    return await read(file);
  } catch (error) {
    throw new Error(`${file.name}: ${error instanceof Error ? error.message : error}`, { cause: error });
  }
}
