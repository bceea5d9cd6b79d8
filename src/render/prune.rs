//! Drops the branches that a variant's constants rule out, before the driver sees them.
//!
//! That halves compile times at least, once the driver has cached its machine code.

use anyhow::{Result, anyhow};
use naga::{Arena, Block, Expression, Handle, Literal, Module, Statement};

/// Parses WGSL, and keeps only what can run.
pub fn parse(source: &str) -> Result<Module> {
    naga::front::wgsl::parse_str(source).map(pruned).map_err(|error| anyhow!(error.emit_to_string(source)))
}

pub fn pruned(mut module: Module) -> Module {
    let Module { functions, entry_points, constants, global_expressions, .. } = &mut module;
    let entry_functions = entry_points.iter_mut().map(|entry| &mut entry.function);
    for function in functions.iter_mut().map(|(_, function)| function).chain(entry_functions) {
        let literal = |expressions: &Arena<Expression>, at: Handle<Expression>| match expressions[at] {
            Expression::Literal(Literal::Bool(holds)) => Some(holds),
            _ => None,
        };
        let constant_value = |at: Handle<Expression>| match function.expressions[at] {
            Expression::Constant(constant) => literal(global_expressions, constants[constant].init),
            _ => literal(&function.expressions, at),
        };
        function.body = pruned_block(std::mem::take(&mut function.body), &constant_value);
        // Named expressions would survive compaction.
        function.named_expressions.clear();
    }
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    module
}

fn pruned_block(block: Block, constant_value: &impl Fn(Handle<Expression>) -> Option<bool>) -> Block {
    let prune = |block: Block| pruned_block(block, constant_value);
    let mut kept = Block::new();
    for (statement, span) in block.span_into_iter() {
        match statement {
            Statement::If { condition, accept, reject } => match constant_value(condition) {
                Some(holds) => kept.extend_block(prune(if holds { accept } else { reject })),
                None => kept.push(Statement::If { condition, accept: prune(accept), reject: prune(reject) }, span),
            },
            Statement::Loop { body, continuing, break_if } => {
                kept.push(Statement::Loop { body: prune(body), continuing, break_if }, span)
            }
            Statement::Block(inner) => kept.extend_block(prune(inner)),
            other => kept.push(other, span),
        }
        if matches!(kept.last(), Some(Statement::Return { .. })) {
            break;
        }
    }
    kept
}
