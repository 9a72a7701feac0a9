//! Bounds the loops of a program's shader, and prepares its discards for demotion.
//!
//! A loop that never ends hangs the GPU, and with it the whole desktop. A program that runs as
//! itself could do that with any driver, but an emulator's guest must not.

use naga::{Block, Expression, Function, Span, Statement};

use crate::{builder::Builder, library};

/// Of all loops of one invocation together, where they are bounded.
pub const MAX_ITERATIONS: u32 = 1 << 16;

/// Visits each statement after those that it contains.
fn visit(block: &mut Block, edit: &mut impl FnMut(&mut Statement)) {
    for statement in block.iter_mut() {
        match statement {
            Statement::Block(inner) => visit(inner, edit),
            Statement::If { accept, reject, .. } => {
                visit(accept, edit);
                visit(reject, edit);
            }
            Statement::Switch { cases, .. } => {
                cases.iter_mut().for_each(|it| visit(&mut it.body, edit))
            }
            Statement::Loop {
                body, continuing, ..
            } => {
                visit(body, edit);
                visit(continuing, edit);
            }
            _ => {}
        }
        edit(statement);
    }
}

/// Returns whether the function had a discard.
fn demote_discards(function: &mut Function) -> bool {
    let mut discards = false;
    visit(&mut function.body, &mut |statement| {
        if matches!(statement, Statement::Kill) {
            discards = true;
            *statement = Statement::Call {
                function: library::function("demote_fragment"),
                arguments: Vec::new(),
                result: None,
            };
        }
    });
    discards
}

/// Returns whether the function has a loop.
fn guard_loops(function: &mut Function) -> bool {
    let may_iterate = library::function("may_iterate");
    let mut loops = false;
    visit(&mut function.body, &mut |statement| {
        let Statement::Loop { body, .. } = statement else {
            return;
        };
        loops = true;
        let condition = function
            .expressions
            .append(Expression::CallResult(may_iterate), Span::UNDEFINED);
        let mut guarded = Block::from_vec(vec![
            Statement::Call {
                function: may_iterate,
                arguments: Vec::new(),
                result: Some(condition),
            },
            Statement::If {
                condition,
                accept: Block::new(),
                reject: Block::from_vec(vec![Statement::Break]),
            },
        ]);
        guarded.append(body);
        *body = guarded;
    });
    loops
}

/// Edits the functions from this index on, which are the program's. Comes before their call.
pub(super) fn secure(code: &mut Builder, first_function: usize) {
    let options = code.options;
    let mut edit_all = |edit: fn(&mut Function) -> bool| {
        let functions = code.module.functions.iter_mut().skip(first_function);
        functions.fold(false, |any, (_, function)| edit(function) | any)
    };
    let demotes = options.demotes && edit_all(demote_discards);
    if (demotes || options.bounds_loops) && edit_all(guard_loops) {
        let most = if options.bounds_loops {
            MAX_ITERATIONS
        } else {
            u32::MAX
        };
        let most = code.index(most as usize);
        code.run("limit_iterations", &[most]);
    }
}
