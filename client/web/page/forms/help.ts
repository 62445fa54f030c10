// Fills in the part of the help that depends on the model.
import { create, find } from "../elements/dom";
import type { Scene } from "../state/scene";

/** Says what each weight of the model on show stands for. */
export function explainWeights(scene: Scene | undefined): void {
  const weights = scene?.vocabulary.weightsAmong(scene.usedWeights) ?? [];
  const sentences = weights.map(({ name, meaning, quantity, quantityMeaning }) =>
    create(
      "span",
      ...["The weight ", create("i", name), ` is for ${meaning}, and `],
      ...[create("i", quantity), ` is ${quantityMeaning}. `],
    ),
  );
  if (scene?.energies) {
    sentences.push(
      create(
        "span",
        "A weight with an energy ε is exp(−ε / T), and that of the height is exp(force / T). ",
      ),
    );
  }
  // The text is left alone if it is the same, so that a selection in it survives.
  const shown = find("#weight-meanings", HTMLElement);
  if (shown.textContent !== create("span", ...sentences).textContent) {
    shown.replaceChildren(...sentences);
  }
}
