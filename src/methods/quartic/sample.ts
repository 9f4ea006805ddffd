/** A form with only some of its terms. */

import { InputError } from '../../common/errors.js';
import { toIndices } from '../../common/validate.js';
import { joined, noise, sequenceOf, tabulate } from '../../common/vectors.js';
import { DenseMatrix } from '../../operators/dense.js';
import { selectRows } from '../../operators/matrix-input.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import { type QuarticForm, RowForm } from '../../problems/quartic/forms.js';

const TERMS_PER_UNKNOWN = 8;

/** Without `chosen`, it is drawn with a fixed seed. The whole form stands in where a sample saves nothing, or misses an unknown. */
export function sampleOf(form: QuarticForm, chosen?: Int32Array): QuarticForm {
  if (!(form instanceof RowForm)) {
    if (chosen) throw new InputError('sample', 'picks terms of A, and this problem has no A');
    return form;
  }
  if (chosen) return withTerms(form, toIndices('sample', chosen, form.terms));
  const share = (TERMS_PER_UNKNOWN * form.A.cols) / form.terms;
  if (!(share < 1 && form.A instanceof StoredMatrix)) return form;
  const draws = noise(form.terms);
  const drawn = sequenceOf(form.terms).filter((i) => Math.abs(draws[i]) < share);
  const part = withTerms(form, drawn);
  const own = part.columnNorms();
  const all = form.columnNorms();
  return all.every((norm, j) => norm === 0 || own[j] > 0) ? part : form;
}

function withTerms({ A, groupSize }: RowForm, terms: Int32Array): RowForm {
  const rowAt = (k: number): number => terms[Math.floor(k / groupSize)] * groupSize + (k % groupSize);
  const rows = tabulate(terms.length * groupSize, rowAt);
  if (!(A instanceof DenseMatrix)) return new RowForm(selectRows(A, rows), groupSize);
  const values = joined(Array.from(rows, (i) => A.rowBlock(i, i + 1).values));
  return new RowForm(new DenseMatrix(rows.length, A.cols, values), groupSize);
}
