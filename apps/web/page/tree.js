// The assembly's tree, with a box to hide each row. Names come from a file, so they are only ever set as text.

/** @import { Part, TreeNode } from "./batten.js" */

/** Says whether one placement of a part is shown. @typedef {(part: number, placement: number, isShown: boolean) => void} Show */

/** @param {TreeNode} node @param {Set<TreeNode>} hidden @param {boolean} isShown @param {Show} show */
function showBelow(node, hidden, isShown, show) {
  if (isShown) hidden.delete(node);
  else hidden.add(node);
  if (node.part !== null && node.placement !== null) show(node.part, node.placement, isShown);
  node.children.forEach((child) => showBelow(child, hidden, isShown, show));
}

/** A branch gets its rows when it is first opened. @param {TreeNode} node @param {Set<TreeNode>} hidden @param {Show} show */
function rowOf(node, hidden, show) {
  const row = document.createElement("li");
  const label = document.createElement("label");
  const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: !hidden.has(node) });
  label.append(box, ` ${node.name || "unnamed"}`);
  box.onchange = () => {
    showBelow(node, hidden, box.checked, show);
    row.querySelectorAll("input").forEach((below) => (below.checked = box.checked));
  };
  if (!node.children.length) {
    row.append(label);
    return row;
  }

  const [branch, summary, list] = ["details", "summary", "ul"].map((name) => document.createElement(name));
  summary.append(label);
  branch.append(summary, list);
  branch.addEventListener("toggle", () => node.children.forEach((child) => list.append(rowOf(child, hidden, show))), {
    once: true,
  });
  row.append(branch);
  return row;
}

/** For a model that has no tree of its own. @param {Part[]} parts @returns {TreeNode[]} */
function flatTree(parts) {
  return parts.flatMap(({ name, placements, indices }, part) =>
    indices.length
      ? placements.map((matrix, placement) => ({ name: name || "surfaces", matrix, part, placement, children: [] }))
      : [],
  );
}

/** @param {HTMLElement} list @param {TreeNode[]} tree @param {Part[]} parts @param {Show} show */
export function showTree(list, tree, parts, show) {
  const hidden = new Set();
  list.replaceChildren();
  (tree.length ? tree : flatTree(parts)).forEach((node) => list.append(rowOf(node, hidden, show)));
  list.querySelector("details")?.setAttribute("open", "");
}
