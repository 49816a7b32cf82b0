"use strict";
// Show the stages of one course: from the first, each stage's chosen job names the next.
function showCourse() {
  const stages = document.querySelectorAll(".stage");
  for (const stage of stages) stage.hidden = true;
  for (let stage = stages[0]; stage; ) {
    stage.hidden = false;
    const chosen = stage.querySelector('[aria-expanded="true"]');
    stage = chosen && document.getElementById(chosen.getAttribute("aria-controls"));
  }
}

for (const button of document.querySelectorAll(".stage button")) {
  button.addEventListener("click", () => {
    for (const other of button.closest(".stage").querySelectorAll("button")) {
      other.setAttribute("aria-expanded", other === button);
    }
    showCourse();
  });
}
