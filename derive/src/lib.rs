//! The derive macro of `rdt-cdcl`. Use it through that crate.

mod methods;
mod shape;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use shape::{Constructor, constructors};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{DeriveInput, Error, Member, parse_macro_input, parse_quote};

/// Makes an enum or a struct a datatype of the solver, by implementing `Reflect` for it. Its typed expressions get
/// constructors, testers and fields as methods.
#[proc_macro_derive(Datatype)]
pub fn derive_datatype(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(parse_macro_input!(input as DeriveInput)).unwrap_or_else(Error::into_compile_error).into()
}

fn expand(mut input: DeriveInput) -> Result<TokenStream, Error> {
    input.generics.type_params_mut().for_each(|param| param.bounds.push(parse_quote!(::rdt_cdcl::Reflect)));
    let (mut described, mut written, mut read) = (Vec::new(), Vec::new(), Vec::new());
    let constructors = constructors(&input)?;
    for (index, Constructor { name, path, prefix, fields }) in constructors.iter().enumerate() {
        let members: Vec<Member> = fields.members().collect();
        let selectors = members.iter().map(|member| match member {
            Member::Named(ident) => format!("{prefix}{}", ident.unraw()),
            Member::Unnamed(position) => format!("{prefix}{}", position.index),
        });
        // The span puts a complaint about a field's type on that type.
        let types =
            fields.iter().map(|field| &field.ty).map(|ty| quote_spanned!(ty.span()=> <#ty as ::rdt_cdcl::Reflect>));
        let (types, positions): (Vec<_>, _) = (types.collect(), 0..members.len());
        let bindings: Vec<_> = positions.clone().map(|position| format_ident!("__field{position}")).collect();
        described.push(quote!(.constructor(#name, &[#((#selectors, #types::describe(__group))),*])));
        written.push(quote!(#path { #(#members: #bindings),* } => {
            ::rdt_cdcl::derived::build::<Self>(#index, &[#(#types::write(#bindings)?),*])
        }));
        read.push(quote!(#index => #path { #(#members: #types::read(&__fields[#positions])?),* }));
    }
    let (ident, (params, arguments, bounds)) = (&input.ident, input.generics.split_for_impl());
    let methods = methods::expand(&input, &constructors);
    Ok(quote! {
        const _: () = {
            #methods

            #[automatically_derived]
            impl #params ::rdt_cdcl::Reflect for #ident #arguments #bounds {
                type Canonical = Self;
                type Fields = __Fields #arguments;
                type Constructors = __Constructors #arguments;

                fn describe(__group: &mut ::rdt_cdcl::derived::Group) -> ::rdt_cdcl::typed::AnySort {
                    __group.member::<Self>(|__group, __decl| __decl #(#described)*)
                }

                fn write(&self) -> ::rdt_cdcl::derived::Built {
                    match self { #(#written)* }
                }

                fn read(__value: &::rdt_cdcl::typed::AnyExpr) -> ::core::result::Result<Self, ::rdt_cdcl::Error> {
                    let (__index, __fields) = ::rdt_cdcl::derived::take_apart::<Self>(__value)?;
                    ::core::result::Result::Ok(match __index { #(#read,)* _ => ::core::unreachable!() })
                }
            }
        };
    })
}
